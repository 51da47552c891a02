//go:build (!amd64 && !arm64) || purego

package kernel

const vector = false

// Nothing calls these while vector is false, but the compiler needs their names.
// They are functions because a call through a variable would move its arguments to the heap.

const noVectorCode = "kernel: this build has no vector code"

func admitVector(_, _ []float32, _, _ float32) uint32                  { panic(noVectorCode) }
func halveVector(_, _ []float32)                                       { panic(noVectorCode) }
func spreadVector([]float32, float32) (_, _ float32)                   { panic(noVectorCode) }
func resonateVector(_, _, _ *[Lanes]float64, _ []float32, _ []float64) { panic(noVectorCode) }
func resonate3Vector(_, _, _ *float64, _, _, _ []float32, _ []float64) { panic(noVectorCode) }
func butterflies1Vector(_, _, _ []float32, _ int)                      { panic(noVectorCode) }
func butterflies2Vector(_, _, _ []float32, _ int)                      { panic(noVectorCode) }
func butterflies4Vector(_, _, _ []float32, _ int)                      { panic(noVectorCode) }
func butterflies8Vector(_, _, _ []float32, _ int)                      { panic(noVectorCode) }
func resampleVector(_, _, _ []float32, _, _ uint64)                    { panic(noVectorCode) }
func combineVector(_, _, _ []float32)                                  { panic(noVectorCode) }
