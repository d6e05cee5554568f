package cli

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// memoryIsLimited reports whether anything but the size of the machine may limit
// the memory of this process.
func memoryIsLimited() bool {
	for _, resource := range []int{syscall.RLIMIT_DATA, syscall.RLIMIT_AS} {
		var limit syscall.Rlimit
		err := syscall.Getrlimit(resource, &limit)
		if err != nil || limit.Cur != math.MaxUint64 {
			return true
		}
	}
	return debug.SetMemoryLimit(-1) != math.MaxInt64 || systemLimitsMemory(os.DirFS("/"))
}

// systemLimitsMemory looks in a root file system for strict overcommit, and for
// a limit on the process's control group. Without /proc it assumes a limit.
func systemLimitsMemory(root fs.FS) bool {
	const strict = "2"
	overcommit, err := fs.ReadFile(root, "proc/sys/vm/overcommit_memory")
	if err != nil || strings.TrimSpace(string(overcommit)) == strict {
		return true
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // a kernel may have no control groups
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		isV2, isV1 := controllers == "", slices.Contains(strings.Split(controllers, ","), "memory")
		if isV2 && groupIsLimited(root, "sys/fs/cgroup", group, "memory.max", "memory.high") {
			return true
		}
		if isV1 && groupIsLimited(root, "sys/fs/cgroup/"+controllers, group, "memory.limit_in_bytes", "memory.soft_limit_in_bytes") {
			return true
		}
	}
	return false
}

// groupIsLimited reports whether one of the files sets a limit on a control
// group or on one above it. A container may see its own group as the top one.
func groupIsLimited(root fs.FS, mount, group string, files ...string) bool {
	const unlimited = 1 << 62 // version 1 writes a number above this, and version 2 writes "max"
	for dir := path.Clean("/" + group); ; dir = path.Dir(dir) {
		for _, file := range files {
			text, _ := fs.ReadFile(root, path.Join(mount, dir, file)) // a missing file sets no limit
			limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64)
			if err == nil && limit < unlimited {
				return true
			}
		}
		if dir == "/" {
			return false
		}
	}
}
