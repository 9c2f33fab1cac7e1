package main

// This file lets the package build until main.go exists. Delete it then.
func main() { _ = new(inputFlags).options() }
