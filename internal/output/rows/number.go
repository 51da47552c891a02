package rows

import (
	"math"
	"strconv"
)

// Numbers are scaled to an integer and printed from that, which is several
// times cheaper than strconv's exact rounding. The last digit can differ from
// strconv's only where the value is within an ulp of halfway.

const (
	mostDecimals = 18   // 1e18 is the largest power of ten in an int64
	largestWhole = 9e18 // just under the largest int64
	digitPairs   = "00010203040506070809101112131415161718192021222324252627282930313233343536373839" +
		"40414243444546474849505152535455565758596061626364656667686970717273747576777879" +
		"8081828384858687888990919293949596979899"
)

// appendFixed appends v with 0 to mostDecimals decimals, and never as "-0".
func appendFixed(b []byte, v float64, decimals int) []byte {
	scaled := math.Abs(v)*math.Pow10(decimals) + 0.5
	if !(scaled < largestWhole) {
		return strconv.AppendFloat(b, v, 'f', decimals, 64)
	}
	n := uint64(int64(scaled))
	if v < 0 && n > 0 {
		b = append(b, '-')
	}
	digits := [20]byte([]byte("00000000000000000000"))
	first := len(digits)
	for ; n > 0; n /= 100 {
		first -= 2
		pair := n % 100 * 2
		digits[first], digits[first+1] = digitPairs[pair], digitPairs[pair+1]
	}
	if first < len(digits) && digits[first] == '0' {
		first++
	}
	point := len(digits) - decimals
	b = append(b, digits[min(first, point-1):point]...)
	if decimals == 0 {
		return b
	}
	return append(append(b, '.'), digits[point:]...)
}

// appendSignificant appends v with that many significant digits, using an
// exponent only where it is very small or large.
func appendSignificant(b []byte, v float64, digits int) []byte {
	if v == 0 {
		return append(b, '0')
	}
	// The binary exponent gives the decimal one, or one less.
	size := math.Abs(v)
	_, binary := math.Frexp(size)
	exponent := int(math.Floor(float64(binary-1) * (math.Ln2 / math.Ln10)))
	if size >= math.Pow10(exponent+1) {
		exponent++
	}
	decimals := digits - 1 - exponent
	if decimals < 0 || decimals > mostDecimals {
		return strconv.AppendFloat(b, v, 'e', digits-1, 64)
	}
	if decimals > 0 && size*math.Pow10(decimals)+0.5 >= math.Pow10(digits) {
		decimals-- // it rounds up to the next power of ten
	}
	return appendFixed(b, v, decimals)
}
