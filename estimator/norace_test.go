//go:build !race

package estimator_test

const raceDetector = false
