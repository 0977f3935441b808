// Package version names the release that a binary was built from.
package version

// release is the number of the next or the current release.
const release = "0.1.0"

// commit is set by the Makefile, through the linker.
var commit string

// String returns the release, such as 0.1.0, followed by the commit where the build knows it: 0.1.0+27d3ed1.
func String() string {
	if commit == "" {
		return release
	}
	return release + "+" + commit
}

// Release returns the release alone.
func Release() string { return release }
