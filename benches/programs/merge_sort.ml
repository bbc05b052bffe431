(* The twin of merge_sort.rec. *)
let rec unzip : int list -> int list * int list = function
  | [] -> ([], [])
  | x :: xs -> let l, r = unzip xs in (x :: r, l)

let rec merge (left : int list) (right : int list) : int list =
  match (left, right) with
  | [], ys -> ys
  | xs, [] -> xs
  | x :: xs, y :: ys -> if x <= y then x :: merge xs (y :: ys) else y :: merge (x :: xs) ys

let rec sort : int list -> int list = function
  | x :: y :: rest -> let l, r = unzip rest in merge (sort (x :: l)) (sort (y :: r))
  | short -> short

let rec scattered (n : int) (x : int) : int list =
  if n = 0 then [] else x :: scattered (n - 1) (if x < 38197 then x + 61806 else x - 38197)

let rec sum_first (n : int) : int list -> int = function
  | x :: xs when n > 0 -> x + sum_first (n - 1) xs
  | _ -> 0

let rec rounds (n : int) : int =
  if n = 0 then 0 else sum_first 100 (sort (scattered 20000 (n - 1))) + rounds (n - 1)

let () = Printf.printf "%d\n" (rounds 20)
