(** For components whose trees look into their own functions. *)

Module Instances.

Section Trees.
  Context {call : Type} {result : call -> Type} {lambdas : Prop}.
  Variables (body : forall c, call_tree call result lambdas (result c)) (f : forall c, result c).

  (** The tree of [c] can give nothing but [f c]. *)
  Definition sound (c : call) : Prop := forall r, gives (body := body) (body c) r -> r = f c.

  (** This [part] of what the tree gives comes out as [f] has it. *)
  Definition needs {R S} (t : call_tree call result lambdas R) (part : R -> S) : Prop :=
    forall r, gives (body := body) t r -> part r = part (run_tree f t).

  Definition whole {R} (r : R) : R := r.
  Definition applied_to {A B S} (x : A) (part : B -> S) (h : A -> B) : S := part (h x).

  Lemma sound_by {c} : needs (body c) whole -> f c = run_tree f (body c) -> sound c.
  Proof. intros needed same r G. rewrite same. exact (needed r G). Qed.

  Lemma sound_once (ext : @extensional lambdas) c : gives (body := body) (body c) (f c) -> sound c.
  Proof. intros G r Gr. exact (gives_once ext _ _ Gr _ G). Qed.

  Lemma needs_ret {R S} (r : R) (part : R -> S) : needs (Ret r) part.
  Proof. intros s G. destruct (gives_inversion G). reflexivity. Qed.

  Lemma needs_call {R S} c k (part : R -> S) :
    sound c -> needs (k (f c)) part -> needs (Call c k) part.
  Proof.
    intros same rest r G. destruct (gives_inversion G) as (a & Ga & Gr).
    rewrite (same a Ga) in Gr. exact (rest r Gr).
  Qed.

  Lemma needs_bind {R S A} (a : A) k (part : R -> S) : needs (k a) part -> needs (Bind a k) part.
  Proof. intros rest r G. exact (rest r (gives_inversion G)). Qed.

  Lemma needs_fun (ext : @extensional lambdas) {R S A} l B (t : A -> _) k (part : R -> S) h :
    (forall x, h x = run_tree f (t x)) -> (forall x, needs (t x) whole) -> needs (k h) part ->
    needs (Fun l B t k) part.
  Proof.
    intros same inner rest r G. destruct (gives_inversion G) as (g & Gg & Gr). cbn.
    rewrite <- (ext l A B h _ same). apply rest.
    rewrite (ext l A B h g); [exact Gr |]. intros x. rewrite same. symmetry. exact (inner x _ (Gg x)).
  Qed.

  (** A function that is applied at once is needed only at that argument. *)
  Lemma needs_applied {S A} l B t (x : A) (part : B -> S) :
    needs (t x) part -> needs (Fun l B t Ret) (applied_to x part).
  Proof.
    intros inner r G. destruct (gives_inversion G) as (h & Gh & Gr).
    destruct (gives_inversion Gr). exact (inner _ (Gh x)).
  Qed.

  Lemma solution_with (wider : call -> Prop) :
    (forall c, each_call f (fun d => gives (body := body) (body d) (f d) /\ wider d) (body c) ->
      (gives (body := body) (body c) (f c) \/ f c = run_tree f (body c)) /\ wider c) ->
    agrees body f.
  Proof.
    intros step c safe. enough (gives (body := body) (body c) (f c) /\ wider c) by tauto.
    induction safe as [c _ IH].
    destruct (step c) as [[given | same] wide]; [apply (reached (body := body)); firstorder | auto |].
    split; [rewrite same; apply gives_run; intros d called; apply IH |]; assumption.
  Qed.
End Trees.

Arguments sound_by {call result lambdas body f c}.
Arguments solution_with {call result lambdas body f}.

(** Holds a term of the source, for its lambdas. *)
Variant source {A} (a : A) : Prop := Source.
Arguments Source {A} a.

(** Gives [then_] the function of the source whose tree is [t], and the proof of that. Another
    unit's tree may have that function as a plain value, and so must be given the same term. *)
Ltac find_lambda ext f t then_ :=
  let same := fresh in
  match goal with
  | held : source _ |- _ =>
      revert held; simplify_tree; intro held;
      match type of held with context [?h] =>
        assert (same : forall x, h x = run_tree f (t x)) by (intro; follow_tree ext f); then_ h same
      end
  | _ =>
      pose proof (fun x => eq_refl (run_tree f (t x))) as same;
      then_ constr:(fun x => run_tree f (t x)) same
  end.

(** Puts what is known of each call of a tree into the context, on each path. *)
Ltac gather_calls ext f body wider :=
  simplify_tree;
  lazymatch goal with
  | |- each_call _ _ (match ?x with _ => _ end) -> _ => split_on x; gather_calls ext f body wider
  | |- each_call _ _ (inlined _ _) -> _ => unfold inlined at 1; gather_calls ext f body wider
  | |- each_call _ _ (Call ?c _) -> _ =>
      let given := fresh in let wide := fresh in
      refine (given_call _); intros [given wide]; apply (sound_once body f ext c) in given;
      cbn [wider] in wide; decompose [and] wide; clear wide;
      let a := value_of f c in
      refine (given_known _); change (f c) with a; gather_calls ext f body wider
  | |- each_call _ _ (Bind _ _) -> _ => refine (given_known _); gather_calls ext f body wider
  | |- each_call _ _ (Fun _ _ ?t _) -> _ =>
      find_lambda ext f t ltac:(fun h same => refine (given_fun h same _));
      intros [? _]; gather_calls ext f body wider
  | |- _ => intros _
  end.

(** Shows each call of a tree sound: by the context, or because [solve] defines it. [inside] is
    tried for a lambda. *)
Ltac spend_calls ext f body inside :=
  simplify_tree;
  lazymatch goal with
  | |- needs _ _ (match ?x with _ => _ end) _ => split_on x; spend_calls ext f body inside
  | |- needs _ _ (inlined _ _) _ => unfold inlined at 1; spend_calls ext f body inside
  | |- needs _ _ (Call ?c ?k) ?part =>
      refine (needs_call body f c k part _ _);
      [ first [assumption | exact (sound_once body f ext c (solve_gives _))]
      | let a := value_of f c in change (f c) with a; spend_calls ext f body inside ]
  | |- needs _ _ (Bind ?a ?k) ?part =>
      refine (needs_bind body f a k part _); spend_calls ext f body inside
  | |- needs _ _ (Fun ?l ?B ?t Ret) (applied_to ?x ?part) =>
      refine (needs_applied body f l B t x part _); spend_calls ext f body inside
  | |- needs _ _ (Fun ?l ?B ?t ?k) ?part =>
      let x := fresh "x" in
      find_lambda ext f t ltac:(fun h same =>
        refine (needs_fun body f ext l B t k part h same _ _);
        [intro x; pose proof (Source (h x)) |]);
      [ first [ solve [spend_calls ext f body inside]
              | multimatch goal with calls : forall _, each_call _ _ _ |- _ =>
                  generalize (calls x); clear calls; inside tt; spend_calls ext f body inside
                end ]
      | spend_calls ext f body inside ]
  | |- _ => apply needs_ret
  end.

Ltac follow_needs ext f body :=
  lazymatch goal with
  | |- needs _ _ ?t ?part =>
      let own := eval cbv beta iota zeta delta [body andb orb] in t in change (needs body f own part)
  end;
  spend_calls ext f body ltac:(fun _ => fail).

Ltac follow_calls ext f body wider :=
  lazymatch goal with
  | |- each_call _ ?M ?t -> needs _ _ ?u ?part =>
      let own := eval cbv beta iota zeta delta [body andb orb] in t in
      let wide := eval cbv beta iota zeta delta [body andb orb] in u in
      change (each_call f M own -> needs body f wide part)
  end;
  gather_calls ext f body wider;
  spend_calls ext f body ltac:(fun _ => gather_calls ext f body wider).

Ltac open_surplus := cbv beta delta [applied_to whole].

End Instances.
Import Instances.
