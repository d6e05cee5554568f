---- MODULE Graphs ----
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation

\* A graph is a record of a set, node, and a set of pairs, edge.

EmptyGraph == [node |-> {}, edge |-> {}]
Graphs(nodes) == {[node |-> nodes, edge |-> edges] : edges \in SUBSET (nodes \X nodes)}
IsDirectedGraph(graph) == DOMAIN graph = {"node", "edge"} /\ graph.edge \in SUBSET (graph.node \X graph.node)
Transpose(graph) == [graph EXCEPT !.edge = {<<arc[2], arc[1]>> : arc \in graph.edge}]
IsUndirectedGraph(graph) == IsDirectedGraph(graph) /\ Transpose(graph) = graph
GraphUnion(left, right) == [field \in {"node", "edge"} |-> left[field] \cup right[field]]
DirectedSubgraph(graph) == {part \in [node : SUBSET graph.node, edge : SUBSET graph.edge] : IsDirectedGraph(part)}
UndirectedSubgraph(graph) == {part \in DirectedSubgraph(graph) : Transpose(part) = part}

Successors(graph, from) == {to \in graph.node : <<from, to>> \in graph.edge}
Predecessors(graph, to) == {from \in graph.node : <<from, to>> \in graph.edge}
AllSuccessors(graph, nodes) == UNION {Successors(graph, from) : from \in nodes}
AllPredecessors(graph, nodes) == UNION {Predecessors(graph, to) : to \in nodes}
OutDegree(graph, from) == Cardinality(Successors(graph, from))
InDegree(graph, to) == Cardinality(Predecessors(graph, to))
Roots(graph) == graph.node \ AllSuccessors(graph, graph.node)
Leaves(graph) == graph.node \ AllPredecessors(graph, graph.node)

Path(graph) ==
  {walk \in Seq(graph.node) : Len(walk) > 0 /\ \A step \in 2..Len(walk) : <<walk[step - 1], walk[step]>> \in graph.edge}
SimplePath(graph) ==
  LET Onward(walk) == {next \in graph.node \ Range(walk) : <<Last(walk), next>> \in graph.edge}
      Grow(unused, walks) == walks \cup UNION {{Append(walk, next) : next \in Onward(walk)} : walk \in walks}
  IN  FoldSet(Grow, {<<first>> : first \in graph.node}, graph.node)

Descendants(graph, from) ==
  FoldSet(LAMBDA unused, seen : seen \cup AllSuccessors(graph, seen), Successors(graph, from), graph.node)
Ancestors(graph, to) == Descendants(Transpose(graph), to)
ConnectionsIn(graph) ==
  ReflexiveTransitiveClosure([from, to \in graph.node |-> <<from, to>> \in graph.edge], graph.node)
AreConnectedIn(from, to, graph) == from \in graph.node /\ (from = to \/ to \in Descendants(graph, from))
IsStronglyConnected(graph) == FALSE \notin Range(ConnectionsIn(graph))
HasCycle(graph) == \E start \in graph.node : start \in Descendants(graph, start)
IsDag(graph) == IsDirectedGraph(graph) /\ ~HasCycle(graph)

\* The edges of a tree point towards its root.
IsTreeWithRoot(graph, root) ==
  /\ IsDirectedGraph(graph)
  /\ Leaves(graph) = {root}
  /\ \A from \in graph.node \ {root} : OutDegree(graph, from) = 1
  /\ ~HasCycle(graph)

IsBipartiteWithPartitions(graph, left, right) ==
  /\ graph.node \subseteq left \cup right
  /\ \A member \in left : member \notin right
  /\ graph.edge \subseteq (left \X right) \cup (right \X left)
====
