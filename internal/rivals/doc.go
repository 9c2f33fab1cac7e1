// Package rivals holds the methods with which the papers compare their own.
//
// Each is a statistic of the CUSUMs at one split, and an entry in [Methods]. The
// engine supplies the searches, and every threshold is the statistic's simulated
// peak on noise. docs/rivals.md gives the definitions, and says which were
// checked against a package.
package rivals
