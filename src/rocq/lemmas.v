(** The steps of the proofs of lemmas. *)
Module Steps.
  (** Puts in the value of each test that a body makes, in the order in which it makes them. *)
  Ltac decide_matches :=
    cbv beta iota zeta delta [andb orb];
    lazymatch goal with
    | |- ?tested = ?value -> _ =>
        let known := fresh in
        intro known; (tryif constr_eq tested value then clear known else put_in known); decide_matches
    | _ => first [ reflexivity | match goal with known : _ = _ |- _ => put_in known; clear known end; decide_matches ]
    end.

  Ltac open_call :=
    lazymatch goal with |- ?call = ?result => let body := eval red in call in change (body = result) end.

  (** Turns the answer of a comparison into what it says. *)
  Ltac read_test known :=
    symmetry in known;
    lazymatch type of known with
    | _ = (_ =? _) => apply eqb_fact in known
    | _ = negb (_ =? _) => apply neqb_fact in known
    | _ = (_ <? _) => apply ltb_fact in known
    | _ = (_ <=? _) => apply leb_fact in known
    | _ => idtac
    end;
    cbv beta iota in known.

  (** The goal is [claim = true -> fact], where the claim repeats the tests on the way to here. *)
  Ltac follow_path solver :=
    cbv beta iota zeta;
    lazymatch goal with
    | |- (match ?tested with _ => _ end) = true -> _ =>
        first [ match goal with
                | known : _ = ?same |- _ => constr_eq same tested; symmetry in known; put_in known; symmetry in known
                | known : ?same = _ |- _ => constr_eq same tested; put_in known
                end
              | let known := fresh in destruct tested eqn:known; try (exfalso; congruence); read_test known ];
        follow_path solver
    | _ =>
        let shown := fresh in
        intro shown; first [ exact shown | read_test shown; first [ exact shown | solver | congruence ] ]
    end.

  Ltac each_part := cbv beta in *; repeat lazymatch goal with |- _ /\ _ => split end.

  Ltac prepare := repeat match goal with both : _ /\ _ |- _ => destruct both end; subst.

  Ltac state_tests :=
    rewrite ?Nat.ltb_lt, ?Nat.ltb_ge, ?Nat.leb_le, ?Nat.leb_gt, ?Nat.eqb_eq, ?Nat.eqb_neq.
End Steps.
