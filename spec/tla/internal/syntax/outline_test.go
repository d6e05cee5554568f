package syntax

import (
	"fmt"
	"reflect"
	"strings"
)

// outline writes a tree on one line. An Apply is (name args…), and any other node is
// Type{fields…}, without its span and its zero fields.
func outline(tree any) string {
	switch node := tree.(type) {
	case *Number:
		return fmt.Sprint(node.Value)
	case *String:
		return fmt.Sprintf("%q", node.Value)
	case *Name:
		if node.Arity > 0 {
			return fmt.Sprintf("%s/%d", node.Text, node.Arity)
		}
		return node.Text
	case Selector:
		return outline(&Apply{Name: node.Name, Args: node.Args})
	case *Apply:
		name := ""
		for _, selector := range node.Prefix {
			name += outline(selector) + "!"
		}
		if node.Args == nil {
			return name + node.Name
		}
		args := outline(node.Args)
		return "(" + name + node.Name + " " + args[1:len(args)-1] + ")"
	}
	return outlineValue(reflect.Indirect(reflect.ValueOf(tree)))
}

func outlineValue(value reflect.Value) string {
	var parts []string
	switch value.Kind() {
	case reflect.Slice:
		for i := range value.Len() {
			parts = append(parts, outline(value.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		for field, content := range value.Fields() {
			switch {
			case field.Name == "Span" || field.Name == "File" || content.IsZero():
			case content.Kind() == reflect.Bool:
				parts = append(parts, field.Name)
			default:
				parts = append(parts, outline(content.Interface()))
			}
		}
		return value.Type().Name() + "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprint(value.Interface())
}
