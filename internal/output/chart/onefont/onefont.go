// Package onefont makes gonum's plot read one font at start-up instead of sixteen, which would cost every
// command over 2 MB of memory. Charts use no other. Go initialises packages in the order of their
// import paths once their own imports are ready, so this one runs first if it does not import plot.
package onefont

import (
	"codeberg.org/go-fonts/liberation/liberationmonobold"
	"codeberg.org/go-fonts/liberation/liberationmonobolditalic"
	"codeberg.org/go-fonts/liberation/liberationmonoitalic"
	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansbolditalic"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-fonts/liberation/liberationserifbold"
	"codeberg.org/go-fonts/liberation/liberationserifbolditalic"
	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/gobolditalic"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
)

func init() {
	for _, unused := range []*[]byte{
		&liberationmonobold.TTF, &liberationmonobolditalic.TTF, &liberationmonoitalic.TTF, &liberationmonoregular.TTF,
		&liberationsansbold.TTF, &liberationsansbolditalic.TTF, &liberationsansitalic.TTF,
		&liberationserifbold.TTF, &liberationserifbolditalic.TTF, &liberationserifitalic.TTF, &liberationserifregular.TTF,
		&gobold.TTF, &gobolditalic.TTF, &goitalic.TTF, &goregular.TTF,
	} {
		*unused = liberationsansregular.TTF
	}
}
