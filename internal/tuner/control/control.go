// Package control holds what a user's keys ask of a model. A view makes the
// requests, and the model carries them out.
package control

// An Action is something that a key asks for.
type Action uint8

// The actions.
const (
	Reset Action = iota
	ChangeA4
	ChangeTemperament
	ChangeRoot
	ChangeKey
	ChangeNames
	ChangeStrings
	ChangeWidth
	ChangeCapo
	LockString // By is its number, where 1 is the first
	SoundNote
	ToggleDrone
	ToggleSinger
	ToggleStrum
	ToggleGuide
	ToggleLock // on the note that was last heard
	StepLock   // to the next string or note
	ChangeThreshold
	NewVerdict
	ChangeGate
)

// A Request is an action, and the way to go: 1 is up or onwards, -1 is back.
type Request struct {
	Action Action
	By     int
}
