package value

// A Draft is a function that an EXCEPT is changing. A small one is copied at its first
// change, and nobody else sees that copy until the last.
type Draft struct {
	Function Value
	own      *object // the copy, if there is one
	key      Value   // the last that was sought
	place    int     // of that key in a small function, or -1
}

// Seek returns the value at a key, if that is in the domain.
func (d *Draft) Seek(key Value) (Value, bool) {
	o := d.Function.asFunction()
	d.key, d.place = key, o.peek(key)
	if d.place < 0 {
		return d.Function.Lookup(key)
	}
	return o.items[d.place], true
}

// Replace changes the value that Seek has found.
func (d *Draft) Replace(result Value) {
	switch o := d.Function.object; {
	case d.place < 0:
		d.Function = d.Function.Except(d.key, result)
	case o.items[d.place] == result:
	case o == d.own:
		o.items[d.place] = result
	default:
		changed := newObject(Function, len(o.items))
		changed.domain = o.domain
		items := changed.items[:len(o.items)]
		for i, item := range o.items { //nolint:staticcheck // for so few, copy is slower
			items[i] = item
		}
		items[d.place] = result
		d.own, d.Function = changed, Value{object: changed}
	}
}
