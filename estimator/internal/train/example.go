package main

// An example is one frame, with the credit that each answer earns.
type example struct {
	candidates []option
	none       float32
	weight     float32 // the number of frames that it stands for
}

// An option is one answer. Its features are kept as small whole numbers, to save memory.
type option struct {
	features []int8
	credit   float32
}

// featureScale takes the greatest feature to just under the greatest int8.
const featureScale = 32

// newOption returns an answer that has some features.
func newOption(row []float32, credit float32) option {
	o := option{make([]int8, len(row)), credit}
	for i, v := range row {
		o.features[i] = int8(int(featureScale*v+128.5) - 128)
	}
	return o
}
