(** Proofs as a user writes them, with nothing made opaque. *)

From Coq Require Import Arith Lia List Permutation.
Require Import ordinary.

Goal forall xs, List.concat (singletons xs) = xs.
Proof. unfold singletons. induction xs; autorewrite with unravel; simpl; congruence. Qed.

(** The prelude's functions are the library's. *)
Goal forall xs, length (singletons xs) = length xs.
Proof. intros. unfold singletons. autorewrite with unravel_stdlib. apply map_length. Qed.

Goal forall (xs : list nat), reverse (reverse xs) = xs.
Proof. intros. autorewrite with unravel_stdlib. apply rev_involutive. Qed.

(** A hypothesis for each element that [map] visits. *)
Goal forall A (t : Rose A), size (mirror t) = size t.
Proof.
  induction t as [x kids IH] using mirror_induction.
  rewrite mirror_equation_1, !size_equation_1. autorewrite with unravel_stdlib.
  rewrite map_rev, map_map, (map_ext_in _ _ _ IH).
  f_equal. apply Permutation_list_sum, Permutation_sym, Permutation_rev.
Qed.

(** A traversal whose calls depend on each other has a predicate of its own. *)
Goal forall A (t : Rose A) rest, length rest < length (flatten t rest).
Proof.
  intros A t rest.
  induction t, rest using flatten_induction
    with (P_foldr := fun rest kids => length rest <= length (foldr flatten rest kids));
    autorewrite with unravel; lia.
Qed.

Goal forall n, even n = Nat.even n.
Proof.
  induction n using even_induction with (P_odd := fun n => odd n = Nat.odd n);
    autorewrite with unravel; rewrite ?Nat.even_succ, ?Nat.odd_succ; trivial.
Qed.

(** The tests are assumptions. *)
Goal forall a b, gcd a b <= a + b.
Proof.
  intros a b. induction a, b as [| | a b test IH | a b test IH] using gcd_induction.
  1, 2: autorewrite with unravel; lia.
  all: rewrite gcd_equation_3, test; lia.
Qed.

(** These equations apply to their own right sides, so only a branch that is known is taken. *)
Goal forall a b, length (range a b) = S b - a.
Proof.
  intros. induction a, b as [a b test | a b test IH] using range_induction; autorewrite with unravel.
  - apply Nat.ltb_lt in test. lia.
  - apply Nat.ltb_ge in test. lia.
Qed.

Goal forall a b, euclid a b <= a + b.
Proof. intros. induction a, b using euclid_induction; autorewrite with unravel; lia. Qed.

(** Several arguments, the last of a type that has arguments itself. *)
Goal forall A B (xs : list A) (ys : list B), zip xs ys = combine xs ys.
Proof.
  intros. induction xs, ys using zip_induction; autorewrite with unravel; simpl; congruence.
Qed.

Goal forall n k p, total n k p = n + k + fst p + snd p.
Proof.
  intros. induction n, k, p using total_induction; autorewrite with unravel in *; lia.
Qed.

Goal forall m n, n < ack m n.
Proof. intros m n. induction m, n using ack_induction; autorewrite with unravel; lia. Qed.

(** Conversion ends quickly, whether it succeeds or fails. *)
Goal ack 2 2 = 7.
Proof. reflexivity. Qed.

Goal forall m n, ack (S m) (S n) = ack m (ack (S m) n).
Proof. intros. Fail reflexivity. apply ack_equation_3. Qed.

Goal forall m n, match ack m n with 0 => 0 | S k => S k end = ack (0 + m) (0 + n).
Proof. intros. simpl. destruct (ack m n); reflexivity. Qed.
