(** Swapped addition is addition. The proof uses the exported equations and nothing else.

      unravel compile --to rocq examples/swapped_add.rec -o swapped_add.v
      coqc swapped_add.v
      coqc examples/rocq/add_is_plus.v *)

Require Import Lia swapped_add.

(* From here on, no tactic can look inside [add]. *)
Opaque add.

Theorem add_is_plus : forall x y, add x y = x + y.
Proof.
  (* Two calls bring the arguments back to their places. *)
  induction x as [| x IH]; intros [| y]; autorewrite with unravel; rewrite ?IH; lia.
Qed.

Print Assumptions add_is_plus.
