package value

import "testing"

func TestALargeTreeIsShownWithoutBeingListed(t *testing.T) {
	sequence, set := NewSequence(nil), EmptySet
	for i := range int64(1000) {
		sequence = sequence.Append(Int(i % 10))
		set = Union(set, Singleton(Int(2*i)))
	}
	for want, v := range map[string]Value{
		"<<0, 1, 2, 3, 4, 5, …>>": sequence,
		"{0, 2, 4, 6, 8, 10, …}":  set,
	} {
		if got := v.Format(20); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		if v.object.indirect.listing.Load() != nil {
			t.Errorf("%s has been listed", want)
		}
	}
}
