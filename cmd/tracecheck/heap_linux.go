package main

import (
	"runtime"
	"syscall"
)

// useHugePages asks for the heap to grow in huge pages. In a virtual machine,
// faulting small pages in can cost a fifth of a long run. Go has no setting for
// it, so this advises on a large block that is never touched, and frees it for
// the heap to grow into.
func useHugePages() {
	_ = syscall.Madvise(make([]byte, 256<<20), syscall.MADV_HUGEPAGE) // it is only advice
	runtime.GC()
}
