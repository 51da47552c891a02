// Package e2e has only tests. They build nift and run it as a user would: by the
// scripts in testdata/script, in a pseudo-terminal, and on private sound servers.
package e2e
