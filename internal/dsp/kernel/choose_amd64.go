//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func sieveVector(sums *SieveSums, hz, weight *[SievePeaks]float32, pitch, stiffness float32) {
	sieveAVX2(&sums.All, hz, weight, 1/pitch, stiffness, 1/sieveSlope, 1/sieveReach)
}
