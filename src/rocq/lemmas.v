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

  (** Congruence, which also knows that two numbers are equal if their test says so. *)
  Ltac equate :=
    first [ congruence
          | repeat match goal with
            | _ : context [?a =? ?b] |- _ =>
                lazymatch goal with _ : a = b |- _ => fail | _ => idtac end;
                assert (a = b) by
                  first [ refine (eqb_fact true a b _); congruence | refine (neqb_fact false a b _); congruence ]
            end; congruence
          | assumption ].

  (** The body is written out, since to infer it Rocq would work out its tests in its own way. *)
  Ltac open_by unfolding :=
    lazymatch type of unfolding with
    | ?call = ?body => lazymatch goal with |- _ = ?result => refine (@Logic.eq_trans _ call body result unfolding _) end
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

  (** Goes into the match on [tested], by what is known of it or else by each of its cases. *)
  Ltac take_match tested :=
    first [ match goal with
            | known : _ = ?same |- _ =>
                constr_eq same tested; symmetry in known; put_in known; symmetry in known
            | known : ?same = _ |- _ => constr_eq same tested; put_in known
            end
          | lazymatch tested with
            | match ?inner with _ => _ end => take_match inner
            | _ => let known := fresh in
                   destruct tested eqn:known; cbv beta iota in *; try (exfalso; congruence); read_test known
            end ].

  (** The goal is [claim = true -> fact], where the claim repeats the tests on the way to here. *)
  Ltac follow_path solver :=
    cbv beta iota zeta delta [andb orb] in *;
    lazymatch goal with
    | |- (match ?tested with _ => _ end) = true -> _ => take_match tested; follow_path solver
    | _ =>
        let shown := fresh in
        intro shown; first [ exact shown | read_test shown; first [ exact shown | solver | congruence ] ]
    end.

  Ltac each_part := cbv beta in *; repeat lazymatch goal with |- _ /\ _ => split end.

  Ltac prepare := repeat match goal with both : _ /\ _ |- _ => destruct both end; subst.

  Ltac state_tests :=
    rewrite ?Nat.ltb_lt, ?Nat.ltb_ge, ?Nat.leb_le, ?Nat.leb_gt, ?Nat.eqb_eq, ?Nat.eqb_neq.
End Steps.
