// Package platforms tests the released programs for Windows and arm64, under Wine and qemu, beside the one for amd64.
// Its tests need the build tag "platforms". scripts/check-platforms builds the programs and runs them.
package platforms
