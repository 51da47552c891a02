package bench

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/nift/nift/internal/support/escape"
)

// A Machine is the computer and the build that a benchmark ran on.
type Machine struct {
	CPU     string `json:"cpu"`
	Cores   int    `json:"cores"`
	OS      string `json:"os"`
	Arch    string `json:"arch"`
	Go      string `json:"go"`
	Kernels string `json:"kernels"`
	Version string `json:"nift"`
}

// ThisMachine describes the running program, which has the given version.
func ThisMachine(version string) Machine {
	return Machine{processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version(), kernels(), version}
}

func (m Machine) String() string {
	return escape.Text(fmt.Sprintf("%s, %d cores, %s/%s, %s, %s kernels", m.CPU, m.Cores, m.OS, m.Arch, m.Go, m.Kernels))
}

func processor() string {
	var name string
	switch runtime.GOOS {
	case "darwin":
		out, _ := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output()
		name = string(out)
	case "windows":
		name = os.Getenv("PROCESSOR_IDENTIFIER")
	default:
		text, _ := os.ReadFile("/proc/cpuinfo")
		for line := range strings.Lines(string(text)) {
			// A Raspberry Pi has only the second.
			key, value, _ := strings.Cut(line, ":")
			if slices.Contains([]string{"model name", "Model"}, strings.TrimSpace(key)) {
				name = value
				break
			}
		}
	}
	name = strings.TrimSpace(name)
	if name == "" {
		return "unknown processor"
	}
	return name
}

// kernels names the loops that the estimator chooses here.
func kernels() string {
	vector := runtime.GOARCH == "amd64" && cpu.X86.HasAVX2 && cpu.X86.HasFMA
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			vector = vector && (s.Key != "-tags" || !slices.Contains(strings.Split(s.Value, ","), "purego"))
		}
	}
	if vector {
		return "AVX2"
	}
	return "plain"
}
