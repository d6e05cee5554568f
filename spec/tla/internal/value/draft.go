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
		changed := o.copyOfSmall()
		changed.items[d.place] = result
		d.own, d.Function = changed, Value{object: changed}
	}
}

// copyOfSmall returns a copy of a function in flatForm. The commonest sizes are copied
// as arrays, which takes no call and no loop.
func (o *object) copyOfSmall() *object {
	var c *object
	switch len(o.items) {
	case 2:
		both := &withItems[[2]Value]{room: [2]Value(o.items)}
		c, both.items = &both.object, both.room[:]
	case 3:
		both := &withItems[[3]Value]{room: [3]Value(o.items)}
		c, both.items = &both.object, both.room[:]
	default:
		c = newObject(Function, len(o.items))
		copy(c.items, o.items)
	}
	c.kind, c.form, c.domain = Function, flatForm, o.domain
	return c
}
