// Package pages allocates the slices that are as large as a matrix.
package pages
