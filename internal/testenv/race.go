package testenv

import (
	"runtime/debug"
	"slices"
)

// Race reports whether the race detector is on, under which a test should do less work.
func Race() bool {
	info, found := debug.ReadBuildInfo()
	return found && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
