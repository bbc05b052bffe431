(* The twin of square_roots.rec. *)
let root (n : int) : int =
  let rec search low high =
    let middle = (low + high) / 2 in
    if high <= low + 1 then low
    else if middle * middle <= n then search middle high
    else search low middle
  in
  search 0 (n + 1)

let rec total (n : int) (so_far : int) : int =
  if n = 0 then so_far else total (n - 1) (so_far + root (n - 1))

let () = Printf.printf "%d\n" (total 500000 0)
