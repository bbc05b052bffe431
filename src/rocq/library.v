(** * From termination to a function

    This part is the same in every export. A recursive definition is first written as a tree of
    the calls that it makes. If the trees end, [solve] is the function that they describe. *)

Module Unravel.

Section Trees.
  (** [lambdas] says whether a recursive call may sit under a lambda. *)
  Context {call : Type} {result : call -> Type} {lambdas : Prop}.

  Inductive call_tree (R : Type) : Type :=
  | Ret (r : R)
  | Call (c : call) (k : result c -> call_tree R)
  | Bind (A : Type) (a : A) (k : A -> call_tree R)
  | Fun (_ : lambdas) (A B : Type) (t : A -> call_tree B) (k : (A -> B) -> call_tree R).

  (** The value of a tree, if each call [c] has the value [f c]. *)
  Fixpoint run_tree (f : forall c, result c) {R} (t : call_tree R) : R :=
    match t with
    | Ret _ r => r
    | Call _ c k => run_tree f (k (f c))
    | Bind _ _ a k => run_tree f (k a)
    | Fun _ _ _ _ t k => run_tree f (k (fun x => run_tree f (t x)))
    end.

  (** The value of a tree that makes no call. *)
  Fixpoint run_plain {R} (t : call_tree R) : option R :=
    match t with
    | Ret _ r => Some r
    | Bind _ _ a k => run_plain (k a)
    | _ => None
    end.

  (** [M] holds of each call that the tree makes, if each call [c] has the value [f c]. *)
  Fixpoint each_call (f : forall c, result c) (M : call -> Prop) {R} (t : call_tree R) : Prop :=
    match t with
    | Ret _ _ => True
    | Call _ c k => M c /\ forall r, f c = r -> each_call f M (k r)
    | Bind _ _ a k => forall r, a = r -> each_call f M (k r)
    | Fun _ _ _ _ t k =>
        (forall x, each_call f M (t x)) /\
        forall h, (forall x, h x = run_tree f (t x)) -> each_call f M (k h)
    end.

  Lemma given_call {f} {M : call -> Prop} {R c k} {G : Prop} :
    (M c -> each_call f M (Bind R _ (f c) k) -> G) -> each_call f M (Call R c k) -> G.
  Proof. intros rest [here later]. exact (rest here later). Qed.

  Lemma given_known {f} {M : call -> Prop} {R A a k} {G : Prop} :
    (each_call f M (k a) -> G) -> each_call f M (Bind R A a k) -> G.
  Proof. intros rest later. exact (rest (later a eq_refl)). Qed.

  Lemma given_bind {f} {M : call -> Prop} {R A a k} {G : Prop} :
    (forall r, a = r -> each_call f M (k r) -> G) -> each_call f M (Bind R A a k) -> G.
  Proof. intros rest. exact (given_known (rest a eq_refl)). Qed.

  Lemma given_fun {f} {M : call -> Prop} {R l A B t k} {G : Prop} h : (forall x, h x = run_tree f (t x)) ->
    (each_call f M (Fun R l A B t k) -> each_call f M (k h) -> G) ->
    each_call f M (Fun R l A B t k) -> G.
  Proof. intros same rest all. exact (rest all (proj2 all h same)). Qed.

  Context {body : forall c, call_tree (result c)}.

  Inductive gives {R} : call_tree R -> R -> Prop :=
  | GivesRet r : gives (Ret _ r) r
  | GivesCall c k a r : gives (body c) a -> gives (k a) r -> gives (Call _ c k) r
  | GivesBind A a k r : gives (k a) r -> gives (Bind _ A a k) r
  | GivesFun l A B t k h r :
      (forall x, gives (t x) (h x)) -> gives (k h) r -> gives (Fun _ l A B t k) r.

  Lemma gives_inversion {R} {t : call_tree R} {r} : gives t r ->
    match t with
    | Ret _ a => a = r
    | Call _ c k => exists a, gives (body c) a /\ gives (k a) r
    | Bind _ _ a k => gives (k a) r
    | Fun _ _ _ _ t k => exists h, (forall x, gives (t x) (h x)) /\ gives (k h) r
    end.
  Proof. destruct 1; eauto. Qed.

  Fixpoint reaches {R} (t : call_tree R) (d : call) : Prop :=
    match t with
    | Ret _ _ => False
    | Call _ c k => c = d \/ exists a, gives (body c) a /\ reaches (k a) d
    | Bind _ _ a k => reaches (k a) d
    | Fun _ _ _ _ t k =>
        (exists x, reaches (t x) d) \/ exists h, (forall x, gives (t x) (h x)) /\ reaches (k h) d
    end.

  Definition called_by (d c : call) : Prop := reaches (body c) d.

  (** The tree makes no endless chain of calls, and its value satisfies [Q]. *)
  Inductive ends_in {R} (t : call_tree R) (Q : R -> Prop) : Prop :=
  | Ends : (forall d, reaches t d -> Acc called_by d) -> (forall r, gives t r -> Q r) ->
      ends_in t Q.

  Inductive call_ends (c : call) (Q : result c -> Prop) : Prop :=
  | Enter : ends_in (body c) Q -> call_ends c Q.

  Lemma ends_ret {R} {r : R} {Q : R -> Prop} : Q r -> ends_in (Ret _ r) Q.
  Proof. split; [intros d [] | intros s G; destruct (gives_inversion G); assumption]. Qed.

  Lemma ends_call {R c k P} {Q : R -> Prop} :
    call_ends c P -> (forall a, P a -> ends_in (k a) Q) -> ends_in (Call _ c k) Q.
  Proof.
    intros [[calls post]] rest. split.
    - intros d [<- | (a & G & later)]; [exact (Acc_intro c calls) |].
      destruct (rest a (post a G)); auto.
    - intros r G. destruct (gives_inversion G) as (a & Ga & Gr).
      destruct (rest a (post a Ga)); auto.
  Qed.

  Lemma ends_after {R c k P} {Q : R -> Prop} :
    call_ends c P -> (forall a, ends_in (k a) Q) -> ends_in (Call _ c k) Q.
  Proof. intros ends rest. exact (ends_call ends (fun a _ => rest a)). Qed.

  Lemma ends_inline {R c k} {Q : R -> Prop} :
    ends_in (body c) (fun a => ends_in (k a) Q) -> ends_in (Call _ c k) Q.
  Proof. intros inner. exact (ends_call (Enter _ _ inner) (fun _ rest => rest)). Qed.

  Lemma ends_known {R A a k} {Q : R -> Prop} : ends_in (k a) Q -> ends_in (Bind _ A a k) Q.
  Proof.
    intros [calls post]. split; [exact calls | exact (fun r G => post r (gives_inversion G))].
  Qed.

  Lemma ends_bind {R A a k} {Q : R -> Prop} :
    (forall x, x = a -> ends_in (k x) Q) -> ends_in (Bind _ A a k) Q.
  Proof. intros rest. exact (ends_known (rest a eq_refl)). Qed.

  Lemma ends_calculated {R a k} {Q : R -> Prop} (n : nat) :
    a = n -> ends_in (Bind _ nat n k) Q -> ends_in (Bind _ nat a k) Q.
  Proof. intros ->. trivial. Qed.

  Lemma ends_plain {A} (t : call_tree A) (Q : A -> Prop) a :
    Some a = run_plain t -> ends_in t Q -> Q a.
  Proof.
    intros same [_ post]. apply post. clear post Q.
    induction t; try discriminate; [injection same as -> |]; constructor; auto.
  Qed.

  Lemma ends_unfold {R} A (t : call_tree A) {a k} {Q : R -> Prop} :
    Some a = run_plain t -> ends_in t (fun x => ends_in (k x) Q) -> ends_in (Bind _ A a k) Q.
  Proof. intros same inner. exact (ends_known (ends_plain t _ a same inner)). Qed.

  Lemma ends_fun {R l A B t k} {Q : R -> Prop} :
    (forall x, ends_in (t x) (fun _ => True)) -> (forall h, ends_in (k h) Q) ->
    ends_in (Fun _ l A B t k) Q.
  Proof.
    intros inner rest. split.
    - intros d [[x now] | (h & _ & later)]; [destruct (inner x) | destruct (rest h)]; auto.
    - intros r G. destruct (gives_inversion G) as (h & _ & Gr). destruct (rest h); auto.
  Qed.

  Lemma ends_curried {l A B t} :
    (forall x, ends_in (t x) (fun _ => True)) -> ends_in (Fun _ l A B t (Ret _)) (fun _ => True).
  Proof. intros inner. exact (ends_fun inner (fun _ => ends_ret I)). Qed.

  (** The tree [t], with [k] in the place of each of its leaves. *)
  Fixpoint graft {A R} (t : call_tree A) : (A -> call_tree R) -> call_tree R :=
    match t with
    | Ret _ a => fun k => k a
    | Call _ c rest => fun k => Call _ c (fun r => graft (rest r) k)
    | Bind _ B b rest => fun k => Bind _ B b (fun r => graft (rest r) k)
    | Fun _ l B C u rest => fun k => Fun _ l B C u (fun h => graft (rest h) k)
    end.

  Lemma graft_parts {A R} (t : call_tree A) (k : A -> call_tree R) :
    (forall d, reaches (graft t k) d -> reaches t d \/ exists a, reaches (k a) d) /\
    (forall r, gives (graft t k) r -> exists a, gives (k a) r).
  Proof.
    induction t as [| A c rest IH | A B b rest IH | A l B C u _ rest IH]; cbn; split; eauto.
    - intros d [now | (a & G & later)]; [auto |]. apply IH in later as []; eauto.
    - intros r G. destruct (gives_inversion G) as (a & _ & Gr). apply IH in Gr. exact Gr.
    - apply IH.
    - intros r G. apply gives_inversion, IH in G. exact G.
    - intros d [now | (h & G & later)]; [auto |]. apply IH in later as []; eauto.
    - intros r G. destruct (gives_inversion G) as (h & _ & Gr). apply IH in Gr. exact Gr.
  Qed.

  Lemma ends_joined {A R} {t : call_tree A} {k} {Q : R -> Prop} :
    ends_in t (fun _ => True) -> (forall a, ends_in (k a) Q) -> ends_in (graft t k) Q.
  Proof.
    intros [first _] rest. split.
    - intros d called. apply graft_parts in called as [| [a later]]; [| destruct (rest a)]; auto.
    - intros r G. apply graft_parts in G as [a G]. destruct (rest a); auto.
  Qed.

  Lemma run_joined f {A R} (t : call_tree A) k a (r : R) :
    a = run_tree f t -> r = run_tree f (k a) -> r = run_tree f (graft t k).
  Proof. intros -> ->. induction t; cbn; auto. Qed.

  Lemma accessible {c Q} : call_ends c Q -> Acc called_by c.
  Proof. intros [[calls _]]. exact (Acc_intro c calls). Qed.

  (** [rec] waits for a token, so that it stays folded under binders. *)
  Fixpoint walk_tree {R} (t : call_tree R) :
      (True -> forall d, reaches t d -> {a | gives (body d) a}) -> {r | gives t r} :=
    match t with
    | Ret _ r => fun _ => exist _ r (GivesRet r)
    | Call _ c k => fun rec =>
        let (a, Ga) := rec I c (or_introl eq_refl) in
        let later go d p := rec go d (or_intror (ex_intro _ a (conj Ga p))) in
        let (r, Gr) := walk_tree (k a) later in exist _ r (GivesCall c k a r Ga Gr)
    | Bind _ A a k => fun rec =>
        let (r, Gr) := walk_tree (k a) rec in exist _ r (GivesBind A a k r Gr)
    | Fun _ l A B t k => fun rec =>
        let inner x := walk_tree (t x) (fun go d p => rec go d (or_introl (ex_intro _ x p))) in
        let h x := proj1_sig (inner x) in
        let Gh x : gives (t x) (h x) := proj2_sig (inner x) in
        let later go d p := rec go d (or_intror (ex_intro _ h (conj Gh p))) in
        let (r, Gr) := walk_tree (k h) later in exist _ r (GivesFun l A B t k h r Gh Gr)
    end.

  Definition safe_call (d c : call) : Prop := True /\ called_by d c /\ Acc called_by c.

  Lemma safe_calls_end : well_founded safe_call.
  Proof.
    intros c. constructor. intros d (_ & called & safe). apply (Acc_inv safe) in called.
    clear c safe. induction called as [d _ IH]. constructor. intros e (_ & called & _). auto.
  Qed.

  Lemma still_safe {c d} : Acc called_by c -> called_by d c -> Acc called_by d.
  Proof. intros [safe]. apply safe. Qed.

  (** Lets calls go [2 ^ n] deep before the proof [wf] has to be opened. Each level waits for the
      token of a call, so that Rocq unfolds none of them when it compares two terms. *)
  Fixpoint ahead n (wf : well_founded safe_call) : well_founded safe_call :=
    match n with
    | 0 => wf
    | S n => fun c => Acc_intro c (fun d called =>
        ahead (let '(conj I _) := called in n) (ahead (let '(conj I _) := called in n) wf) d)
    end.

  Definition solved : forall c, Acc called_by c -> {r | gives (body c) r} :=
    Fix (ahead Run.depth safe_calls_end) _ (fun c rec safe =>
      walk_tree (body c) (fun go d p => rec d (conj go (conj p safe)) (still_safe safe p))).

  Definition solve c {Q} (ends : call_ends c Q) : result c :=
    proj1_sig (solved c (accessible ends)).

  Lemma solve_gives {c Q} (ends : call_ends c Q) : gives (body c) (solve c ends).
  Proof. exact (proj2_sig (solved c (accessible ends))). Qed.

  Lemma solve_promised {c P Q} (ends : call_ends c P) : call_ends c Q -> Q (solve c ends).
  Proof. intros [[_ post]]. exact (post _ (solve_gives ends)). Qed.

  Lemma gives_run f {R} (t : call_tree R) :
    (forall d, reaches t d -> gives (body d) (f d)) -> gives t (run_tree f t).
  Proof.
    induction t as [| R c k IH | | R l A B t inner k IH]; cbn; intros calls.
    - constructor.
    - apply GivesCall with (f c); [| apply IH]; eauto 7.
    - constructor; auto.
    - assert (forall x, gives (t x) (run_tree f (t x))) by eauto.
      apply GivesFun with (fun x => run_tree f (t x)); [assumption |].
      apply IH. intros d later. apply calls. right. exists (fun x => run_tree f (t x)). auto.
  Qed.

  Lemma reached f M {R} (t : call_tree R) :
    (forall d, reaches t d -> gives (body d) (f d) /\ M d) -> each_call f M t.
  Proof.
    induction t as [| R c k IH | R A a k IH | R l A B t inner k IH]; cbn; intros calls.
    - trivial.
    - destruct (calls c) as [G here]; [auto |]. split; [exact here |]. intros r <-. eauto 7.
    - intros r <-. auto.
    - split; [eauto |]. intros h same. apply IH. intros d later. apply calls. right. exists h.
      split; [| exact later]. intros x. rewrite same. apply gives_run. intros e now.
      apply calls. eauto.
  Qed.

  (** At each call that ends, [f] has the value that the tree gives. *)
  Definition agrees (f : forall c, result c) : Prop :=
    forall c, Acc called_by c -> gives (body c) (f c).

  Lemma solution {f} : (forall c, gives (body c) (f c) \/ f c = run_tree f (body c)) -> agrees f.
  Proof.
    intros each. induction 1 as [c _ IH].
    destruct (each c) as [given | ->]; [exact given | exact (gives_run f _ IH)].
  Qed.

  Lemma promised {f c Q} : agrees f -> call_ends c Q -> Q (f c).
  Proof.
    intros agreed ends. assert (G := agreed c (accessible ends)).
    destruct ends as [[_ post]]. auto.
  Qed.

  Lemma by_calls {f} {M : call -> Prop} {c Q} :
    agrees f -> (forall c, each_call f M (body c) -> M c) -> call_ends c Q -> M c.
  Proof.
    intros agreed step ends. apply accessible in ends. clear Q. induction ends as [c safe IH].
    apply step, reached. auto.
  Qed.

  Definition extensional : Prop :=
    lambdas -> forall A B (g h : A -> B), (forall x, g x = h x) -> g = h.

  Lemma gives_once (ext : extensional) {R} (t : call_tree R) r :
    gives t r -> forall s, gives t s -> r = s.
  Proof.
    induction 1 as [| R c k a r _ first _ IH | | R l A B t k h r _ inner _ IH];
      intros s G; apply gives_inversion in G; auto.
    - destruct G as (b & Gb & G). destruct (first b Gb). auto.
    - destruct G as (g & Gg & G). destruct (ext l A B h g); auto.
  Qed.

  Lemma equation (ext : extensional) {f c Q} :
    agrees f -> call_ends c Q -> f c = run_tree f (body c).
  Proof.
    intros agreed ends. apply accessible in ends.
    apply (gives_once ext (body c)); [| apply gives_run]; eauto using still_safe.
  Qed.

  Lemma run_call f {R} c k (r : R) a :
    a = f c -> r = run_tree f (k a) -> r = run_tree f (Call _ c k).
  Proof. intros ->. trivial. Qed.

  Lemma run_bind f {R} A a k (r : R) : r = run_tree f (k a) -> r = run_tree f (Bind _ A a k).
  Proof. trivial. Qed.

  Lemma run_fun (ext : extensional) f {R} l A B t k h (r : R) :
    (forall x, h x = run_tree f (t x)) -> r = run_tree f (k h) -> r = run_tree f (Fun _ l A B t k).
  Proof. intros same ->. rewrite (ext l A B _ _ same). reflexivity. Qed.
End Trees.

Arguments call_tree : clear implicits.
Arguments Ret {call result lambdas R} & r.
Arguments Call {call result lambdas R} & c k.
Arguments Bind {call result lambdas R} & {A} a k.
Arguments Fun {call result lambdas R} & _ {A} B t k.
Arguments agrees {call result lambdas} body.
Arguments ends_in {call result lambdas} body {R}.
Arguments call_ends {call result lambdas} body.

(** Marks where a function's body stands for a call of it. The functions of the component are not
    defined yet, so [marked] is that call as a function of them. *)
Definition inlined {call result lambdas R M} (marked : M) (t : call_tree call result lambdas R) := t.
Arguments inlined {call result lambdas R} & {M} marked t.

(** A match whose branches share what follows them. [marked] is the match, in the same way. *)
Definition joined {call result lambdas R M} A (marked : M) t k : call_tree call result lambdas R :=
  graft (A := A) t k.
Arguments joined {call result lambdas R} & {M} A marked t k.

Lemma naming {A} (a : A) {G : Prop} : (forall r, a = r -> G) -> G.
Proof. intros rest. exact (rest a eq_refl). Qed.

Definition no_lambdas : @extensional False := fun absurd => match absurd with end.

Definition no_calls (c : Empty_set) : call_tree Empty_set (fun _ => unit) False unit := Ret tt.

Lemma eqb_fact r a b : r = (a =? b) -> if r then a = b else a <> b.
Proof. intros ->. destruct (Nat.eqb_spec a b); assumption. Qed.

Lemma neqb_fact r a b : r = negb (a =? b) -> if r then a <> b else a = b.
Proof. intros ->. destruct (Nat.eqb_spec a b); assumption. Qed.

Lemma ltb_fact r a b : r = (a <? b) -> if r then a < b else b <= a.
Proof. intros ->. destruct (Nat.ltb_spec a b); assumption. Qed.

Lemma leb_fact r a b : r = (a <=? b) -> if r then a <= b else b < a.
Proof. intros ->. destruct (Nat.leb_spec a b); assumption. Qed.

Lemma power_le k y x : y <= x -> Nat.pow (S k) y <= Nat.pow (S k) x.
Proof. apply Nat.pow_le_mono_r. discriminate. Qed.

Lemma power_lt k y x : y < x -> 0 < Nat.pow (S k) y /\ S k * Nat.pow (S k) y <= Nat.pow (S k) x.
Proof. split; [apply Nat.neq_0_lt_0, Nat.pow_nonzero; discriminate | apply (power_le k (S y)), H]. Qed.

Lemma same_answer {A} (test answer : bool) (a b r : A) :
  test = answer -> r = (if answer then a else b) -> r = (if test then a else b).
Proof. intros ->. trivial. Qed.

(** Like all these tactics, this compares terms as they are written, since [rewrite] and [cbn] would
    start to calculate with them. *)
Ltac put_in equation :=
  lazymatch type of equation with ?x = _ => generalize equation; generalize x; intros ? -> end.

(** Puts in each value that a branch has taken apart. *)
Ltac simplify_tree :=
  cbv beta iota zeta;
  try (match goal with known : ?x = _ |- _ =>
         lazymatch goal with |- context [x] => put_in known end
       end; simplify_tree).

Ltac value_of f c := eval cbv beta iota zeta delta [f andb orb] in (f c).

Ltac split_on x := tryif is_var x then destruct x else destruct x eqn:?.

(** Unfolds a marked call. A component that has such calls says here how. *)
Ltac open_inlined marked := fail.
Ltac with_functions marked := fail.
Ltac open_definition call := let body := eval red in call in put_in (eq_refl call : call = body).

(** Shows that a term is the value of a tree, by taking each of the tree's branches. *)
Ltac follow_tree ext f :=
  simplify_tree;
  lazymatch goal with
  | |- _ = _ (match ?x with _ => _ end) => split_on x; follow_tree ext f
  | |- ?r = run_tree _ (Call ?c ?k) =>
      let a := value_of f c in refine (run_call f c k r a (eq_refl a) _); follow_tree ext f
  | |- ?r = run_tree _ (Bind ?a ?k) => refine (run_bind f _ a k r _); follow_tree ext f
  | |- ?r = run_tree _ (@Fun _ _ _ _ ?l ?A ?B ?t ?k) =>
      match r with
      | context [?h] =>
          refine (run_fun ext f l A B t k h r _ _); [intro; follow_tree ext f |]
      | _ => change (r = run_tree f (k (fun x => run_tree f (t x))))
      end; follow_tree ext f
  | |- ?r = run_tree _ (inlined ?marked ?t) =>
      change (r = run_tree f t); open_inlined marked; cbv delta [andb orb]; follow_tree ext f
  | |- ?r = run_tree _ (joined _ ?marked ?t ?k) =>
      let a := with_functions marked in
      let a := eval cbv beta iota zeta delta [andb orb] in a in
      refine (run_joined f t k a r _ _); follow_tree ext f
  | |- _ = run_tree _ (Ret ?s) => exact (eq_refl s)
  | |- ?r = @run_plain ?C ?T ?L ?R (Bind ?a ?k) =>
      change (r = @run_plain C T L R (k a)); follow_tree ext f
  | |- _ = run_plain (Ret ?s) => exact (eq_refl (Some s))
  end.

Ltac follow_body ext f body := cbv beta iota zeta delta [body andb orb]; follow_tree ext f.

(** Each side is passed on as it stands, since unification would start to evaluate it. *)
Ltac follow_call equation :=
  lazymatch type of equation with _ = ?m =>
    lazymatch goal with
    | |- @eq ?R ?l ?r => refine (@eq_trans R l m r equation (@eq_sym R r m _))
    end
  end.

Ltac follow_plain := clear; follow_body no_lambdas no_calls no_calls.

(** Goes into the branch of the first test that [known] gives the answer of. *)
Ltac take_branch known :=
  let take c a b r :=
    lazymatch type of known with
    | _ = true => refine (same_answer c true a b r known _); change (r = a)
    | _ = false => refine (same_answer c false a b r known _); change (r = b)
    end in
  lazymatch goal with
  | |- ?r = andb ?c ?a => take c a false r
  | |- ?r = orb ?c ?b => take c true b r
  | |- ?r = (if ?c then ?a else ?b) => take c a b r
  end.

(** Shows the answer of a test from those of its parts, which an induction assumes. *)
Ltac by_known_tests :=
  solve [ match goal with known : ?x = _ |- ?y = _ => constr_eq x y; exact known end
        | repeat match goal with known : @eq bool _ _ |- _ => progress put_in known end;
          cbv beta iota delta [andb orb];
          lazymatch goal with |- true = true => reflexivity | |- false = false => reflexivity end ].

(** Passes the tests of a precondition that is assumed. The body may start with the same test. *)
Ltac assume_tests :=
  let pass assumed yes no right :=
    refine (@eq_trans _ _ yes right (f_equal (fun b : bool => if b then yes else no) assumed) _);
    clear assumed in
  repeat match goal with
  | assumed : _ = true |- (if ?test then ?yes else ?no) = ?right => pass assumed yes no right
  | assumed : _ = true |- andb ?test ?yes = ?right => pass assumed yes false right
  end.

(** Decides the tests for large numbers that lead to a clause. *)
Ltac decide_numbers :=
  cbv beta iota;
  repeat lazymatch goal with
  | |- (if ?a =? ?b then _ else _) = _ => destruct (Nat.eqb_spec a b); try (exfalso; lia)
  end;
  reflexivity.

End Unravel.
Import Unravel.
Opaque solve.
