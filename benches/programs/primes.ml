(* The twin of primes.rec. *)
let is_prime (n : int) : bool =
  let rec go d =
    if d > n then true else if d * d > n then true else if n mod d = 0 then false else go (d + 1)
  in
  n >= 2 && go 2

let rec count (n : int) (found : int) : int =
  if n = 0 then found
  else if is_prime (n - 1) then count (n - 1) (found + 1)
  else count (n - 1) found

let () = Printf.printf "%d\n" (count 400000 0)
