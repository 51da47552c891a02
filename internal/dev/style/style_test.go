// Package style_test checks the rules of layout and style for which golangci-lint has no linter.
package style_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

const root = "../../.."

func TestInternalHasAtMostTenFolders(t *testing.T) {
	if entries, err := os.ReadDir(filepath.Join(root, "internal")); err != nil || len(entries) > 10 {
		t.Errorf("internal has %v, with %v: docs/architecture.md says where things go", entries, err)
	}
}

// hidesWork reports whether the header of an if or a switch has a statement other than a declaration.
func hidesWork(node ast.Node) bool {
	var first ast.Stmt
	switch s := node.(type) {
	case *ast.IfStmt:
		first = s.Init
	case *ast.SwitchStmt:
		first = s.Init
	}
	assignment, assigns := first.(*ast.AssignStmt)
	return first != nil && (!assigns || assignment.Tok != token.DEFINE)
}

func TestNoHeaderHidesAnAssignment(t *testing.T) {
	places := token.NewFileSet()
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || entry.IsDir() {
			return err
		}
		file, err := parser.ParseFile(places, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if hidesWork(node) {
				t.Errorf("%v: move the statement in this header to a line of its own", places.Position(node.Pos()))
			}
		}
		return nil
	})
	if err != nil || places.Base() == 1 {
		t.Errorf("the source was not read: %v", err)
	}
}
