(** Rocq starts to compute a call such as [fib 60] wherever it compares a term that tests one. So the
    file is checked as a functor, in which no recursive function can run for want of this number.
    The last line supplies it. *)
Module Type Depth. Context (depth : nat). End Depth.
Module Forty. Definition depth := 40. End Forty.

Module Checked (Run : Depth).
