(** Swapped addition is addition. The proof uses its induction principle and its equations.

      unravel compile --to rocq examples/swapped_add.rec -o swapped_add.v
      coqc swapped_add.v
      coqc examples/rocq/add_is_plus.v *)

From Coq Require Import Lia.
Require Import swapped_add.

Theorem add_is_plus x y : add x y = x + y.
Proof. induction x, y using add_induction; autorewrite with unravel; lia. Qed.

Print Assumptions add_is_plus.
