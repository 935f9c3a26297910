package reconcile

import "slices"

// These treat a short list of texts as a set.

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(value string) bool { return slices.Contains(b, value) })
}

// including adds the values that are new. A blank is nothing to have in common.
func including(values []string, more ...string) []string {
	for _, value := range more {
		if value != "" && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// union returns a new list, sorted.
func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// without returns a new list.
func without(values []string, unwanted ...string) []string {
	return where(values, func(value string) bool { return !slices.Contains(unwanted, value) })
}

// where returns a new list of the items that pass a test.
func where[T any](items []T, test func(T) bool) (passed []T) {
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		}
	}
	return passed
}
