package boltfile

import "syscall"

// releasePages takes the pages of a mapped file out of the resident memory. They
// can still be read, and come back when they are.
func releasePages(address uintptr, size int64) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, uintptr(size), syscall.MADV_DONTNEED) // it is only advice
}

// readAhead takes back bbolt's advice that a mapped file is read at random, under
// which each page that is not in the cache costs a read of its own.
func readAhead(address uintptr, size int64) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, uintptr(size), syscall.MADV_NORMAL) // it is only advice
}
