module github.com/hdcd-go/hdcd

go 1.26.0

require (
	github.com/alecthomas/kong v1.17.0
	github.com/dustin/go-humanize v1.1.0
	github.com/klauspost/cpuid/v2 v2.4.2
	golang.org/x/term v0.49.0
	gonum.org/v1/gonum v0.17.0
)

require golang.org/x/sys v0.51.0 // indirect
