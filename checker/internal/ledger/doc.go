// Package ledger keeps the variables votes and maxBal for millions of
// instances, and answers the questions that the rules ask of them in amortised
// constant time. It judges nothing: any vote can be added, and every answer
// is exact in every state, legal or not.
//
// docs/architecture.md proves the closed forms used here.
package ledger
