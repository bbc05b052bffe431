(** What [lia] is told of a quotient and a remainder. *)
Module Division.
  Fact division_facts n d :
    n = d * (n / d) + n mod d /\ n / d + n mod d <= n /\
    (d = 0 /\ n / d = 0 \/ n mod d < d) /\ (d <= 1 \/ 2 * (n / d) + n mod d <= n).
  Proof.
    destruct d as [| d]; [cbn; lia |].
    generalize (Nat.div_mod n (S d)) (Nat.mod_upper_bound n (S d)).
    generalize (n / S d) (n mod S d). intros q r whole below.
    specialize (whole (Nat.neq_succ_0 d)). specialize (below (Nat.neq_succ_0 d)).
    destruct d; nia.
  Qed.

  Ltac name_division n d :=
    generalize (division_facts n d);
    generalize dependent (n / d); intro; generalize dependent (n mod d); intros.

  Ltac name_divisions :=
    repeat match goal with
    | |- context [?n / ?d] => name_division n d
    | |- context [?n mod ?d] => name_division n d
    | _ : context [?n / ?d] |- _ => name_division n d
    | _ : context [?n mod ?d] |- _ => name_division n d
    end.
End Division.
