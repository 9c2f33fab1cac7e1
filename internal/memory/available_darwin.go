package memory

import "golang.org/x/sys/unix"

// Available returns half of the machine's memory, or 0 if that is not known.
// The system does not say how much of the rest it could free.
func Available() int64 {
	total, _ := unix.SysctlUint64("hw.memsize")
	return int64(total / 2)
}
