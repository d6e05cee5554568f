---- MODULE UndirectedGraphs ----
LOCAL INSTANCE SequencesExt

\* A graph is a record of a set, node, and a set, edge, of sets of one or two nodes.

LOCAL Links(nodes) == {{from, to} : from \in nodes, to \in nodes}
UndirectedGraphs(nodes) == {[node |-> nodes, edge |-> edges] : edges \in SUBSET Links(nodes)}
IsUndirectedGraph(graph) == DOMAIN graph = {"node", "edge"} /\ graph.edge \subseteq Links(graph.node)
IsLoopFreeUndirectedGraph(graph) == IsUndirectedGraph(graph) /\ \A link \in graph.edge : Cardinality(link) = 2
UndirectedSubgraph(graph) ==
  {part \in [node : SUBSET graph.node, edge : SUBSET graph.edge] : part.edge \subseteq Links(part.node)}

Path(graph) ==
  {walk \in Seq(graph.node) : Len(walk) > 0 /\ \A step \in 2..Len(walk) : {walk[step - 1], walk[step]} \in graph.edge}
SimplePath(graph) ==
  LET Onward(walk) == {next \in graph.node \ Range(walk) : {Last(walk), next} \in graph.edge}
      Grow(unused, walks) == walks \cup UNION {{Append(walk, next) : next \in Onward(walk)} : walk \in walks}
  IN  FoldSet(Grow, {<<first>> : first \in graph.node}, graph.node)

LOCAL Component(graph, start) ==
  LET links == {link \in graph.edge : link \subseteq graph.node /\ Cardinality(link) <= 2}
      Grow(unused, seen) == seen \cup UNION {link \in links : link \cap seen # {}}
  IN  FoldSet(Grow, {start}, graph.node)
AreConnectedIn(from, to, graph) == from \in graph.node /\ to \in Component(graph, from)
ConnectedComponents(graph) == {Component(graph, start) : start \in graph.node}
IsStronglyConnected(graph) == Cardinality(ConnectedComponents(graph)) = 1
====
