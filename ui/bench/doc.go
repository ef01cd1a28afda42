// Package bench measures whole processes in turn with their peers. `make bench`
// runs it, and docs/performance.md has the method and the figures.
package bench
