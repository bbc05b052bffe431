(* The twin of tree_distance.rec. *)
type tree = Leaf | Node of tree * tree

let rec d (x : tree) (y : tree) : int =
  match (x, y) with
  | Leaf, Leaf -> 1
  | Node _, Leaf -> 0
  | Leaf, Node _ -> 0
  | Node (xl, xr), Node (yl, yr) -> d yl yr + d xl yr + d xl xr

let rec full (n : int) : tree = if n = 0 then Leaf else Node (full (n - 1), full (n - 1))

let () = Printf.printf "%d\n" (d (full 15) (full 15))
