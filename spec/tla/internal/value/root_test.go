package value

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// checkBody fails unless all the leaves are at one depth, and no node is too wide.
func checkBody(t *testing.T, n *node) {
	t.Helper()
	if width := len(n.items) + len(n.children); width == 0 || width > widestNode {
		t.Fatalf("a node has %d parts", width)
	}
	for _, c := range n.children {
		if c.height != n.height-1 {
			t.Fatalf("a node of height %d has a child of height %d", n.height, c.height)
		}
		checkBody(t, c.node)
	}
}

func TestEditsAroundTheTailAgreeWithSlices(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	want := numbers(r, 700)
	tree := buildTree(slices.Clone(want))
	for range 4000 {
		old, oldItems, n := tree, slices.Clone(want), len(want)
		place, item := max(0, n-1-r.IntN(40)), number(r.IntN(300))
		switch choice := r.IntN(20); {
		case choice < 3:
			tree, want = tree.insert(place, item), slices.Insert(want, place, item)
		case choice < 5:
			tree, want[place] = tree.replace(place, item), item
		case choice < 9 && n > 1:
			tree, want = tree.remove(place), slices.Delete(want, place, place+1)
		case choice == 9:
			from := r.IntN(min(place+1, 30))
			tree, want = tree.cut(from, place+1), want[from:place+1]
		case choice == 10:
			added := append(numbers(r, r.IntN(50)), item)
			tree, want = tree.followedBy(buildTree(added)), append(want, added...)
		default:
			tree, want = tree.insert(n, item), append(want, item)
			if sibling := old.insert(n, number(-1)); !slices.Equal(sibling.appendTo(nil), append(slices.Clip(oldItems), number(-1))) {
				t.Fatalf("a second append to one version gives %v", sibling.appendTo(nil))
			}
		}
		if !slices.Equal(tree.appendTo(nil), want) || tree.first != want[0] {
			t.Fatalf("got %v, want %v", tree.appendTo(nil), want)
		}
		if got, shared := identicalRun(old, 0, tree, 0, n), identicalItems(oldItems, want); got != shared {
			t.Fatalf("two versions share %d items at the start, want %d", got, shared)
		}
		body, _ := tree.parts()
		checkBody(t, body)
	}
}

func TestAppendingLeavesTheBodyAlone(t *testing.T) {
	const appends = 100 * widestNode
	tree, copies := leafOf([]Value{number(0)}), 0
	for n := 1; n <= appends; n++ {
		before, _ := tree.parts()
		tree = tree.insert(n, number(n))
		if after, _ := tree.parts(); after != before {
			copies++
		}
	}
	if copies > appends/widestNode {
		t.Errorf("%d appends copied the body %d times", appends, copies)
	}
}
