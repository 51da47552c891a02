package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestScoreIsTwoRectifiedLayersAndASum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	n := Of(make([]float32, Size(20)))
	var row [20]float32
	for _, numbers := range [][]float32{n.All, row[:]} {
		for i := range numbers {
			numbers[i] = float32(random.NormFloat64() / 4)
		}
	}
	layer := func(in, matrix, bias []float32) []float32 {
		out := make([]float32, len(bias))
		for j := range out {
			sum := bias[j]
			for i, v := range in {
				sum += v * matrix[i*len(out)+j]
			}
			out[j] = max(sum, 0)
		}
		return out
	}
	var want float32
	for j, v := range layer(layer(row[:], n.First, n.FirstBias), n.Second, n.SecondBias) {
		want += v * n.Last[j]
	}
	if got := n.Score(row[:], new(Hidden)); math.Abs(float64(got-want)) > 1e-4 || want == 0 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestSoftmaxLeavesAShareForNoPitch(t *testing.T) {
	scores := []float32{math.Ln2, 0}
	if none := Softmax(scores); none != 0.25 || scores[0] != 0.5 || scores[1] != 0.25 {
		t.Errorf("got %v, and %g for none", scores, none)
	}
	scores = []float32{math.MaxFloat32, -math.MaxFloat32}
	if none := Softmax(scores); !(none > 0 && scores[0] > 0.999 && scores[1] > 0) {
		t.Errorf("extreme scores gave %v, and %g for none", scores, none)
	}
}

func TestACommitteeTakesTheMeanOfItsMembers(t *testing.T) {
	constant := func(score float32) *Network {
		n := Of(make([]float32, Size(20)))
		n.SecondBias[0], n.Last[0] = 1, score
		return n
	}
	c := Committee{Members: []*Network{constant(3), constant(-1)}}
	if score := c.Score(make([]float32, 20), new(Hidden)); score != 1 {
		t.Errorf("the score is %g", score)
	}
}

func TestConfidenceIsALineInTheLogOfTheOdds(t *testing.T) {
	c := Committee{Slope: 0.5, Offset: -math.Ln2} // odds of 9 to 1 become 3 to 2
	if got := c.Confidence(0.9); math.Abs(got-0.6) > 1e-4 {
		t.Errorf("the confidence is %g", got)
	}
}

func TestWeightsAreStoredAsTheyAreOrNotAtAll(t *testing.T) {
	const inputs = 5
	n := Of(make([]float32, Size(inputs)))
	n.All[0], n.All[1] = -1.25, 0.3
	c := Committee{Members: []*Network{n}, Slope: 1.5, Offset: -2}
	file, err := c.Encode(0.5)
	if err != nil {
		t.Fatal(err)
	}
	back, extra := Decode(file, 1, inputs)
	if got := back.Members[0].All; got[0] != -1.25 || math.Abs(float64(got[1])-0.3) > 0.5/unit ||
		back.Slope != 1.5 || back.Offset != -2 || !slices.Equal(extra, []float32{0.5}) {
		t.Errorf("they came back as %v, %g, %g and %v", got[:2], back.Slope, back.Offset, extra)
	}
	n.All[2] = 9
	if _, err := c.Encode(); err == nil {
		t.Error("a weight that does not fit was stored")
	}
}
