Local Set Warnings "-deprecated-from-Coq".
From Coq Require PeanoNat Wf_nat.
From Coq Require Import Lia.

(** What Heyting arithmetic starts from, proved of [nat]. *)
Module HA.
  Lemma zero_add y : 0 + y = y.
  Proof. reflexivity. Qed.
  Lemma suc_add x y : S x + y = S (x + y).
  Proof. reflexivity. Qed.
  Lemma zero_mul y : 0 * y = 0.
  Proof. reflexivity. Qed.
  Lemma suc_mul x y : S x * y = x * y + y.
  Proof. apply PeanoNat.Nat.mul_succ_l. Qed.
  Lemma zero_not_suc y : 0 <> S y.
  Proof. discriminate. Qed.
  Lemma suc_injective x y : S x = S y -> x = y.
  Proof. apply eq_add_S. Qed.

  (** There, [m <= n] is short for [exists k, m + k = n]. *)
  Lemma le_right m n k : m + k = n -> m <= n.
  Proof. intros <-. apply PeanoNat.Nat.le_add_r. Qed.
  Lemma le_left {m n} : m <= n -> exists k, m + k = n.
  Proof.
    induction 1 as [|n _ [k <-]].
    - exists 0. symmetry. apply plus_n_O.
    - exists (S k). symmetry. apply plus_n_Sm.
  Qed.

  Lemma forwards (P : nat -> Prop) m n : m = n -> P m -> P n.
  Proof. intros ->. trivial. Qed.
  Lemma backwards (P : nat -> Prop) m n : m = n -> P n -> P m.
  Proof. intros ->. trivial. Qed.
  Lemma swap (P : nat -> nat -> Prop) m n : m = n -> P m n -> P n m.
  Proof. intros ->. trivial. Qed.
  Lemma unswap (P : nat -> nat -> Prop) m n : m = n -> P n m -> P m n.
  Proof. intros ->. trivial. Qed.

  (** Puts what [proof] shows in the place of the hypothesis [h]. *)
  Ltac becomes h proof :=
    let new := fresh in pose proof proof as new; cbv beta in new; clear h; rename new into h.
End HA.
