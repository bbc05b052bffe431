(** Merge sort returns a permutation of its input. Each proof follows the function's own recursion,
    by its induction principle and its equations, so none has to say why that ends.

      unravel compile --to rocq examples/rocq/merge_sort.rec -o merge_sort.v
      coqc merge_sort.v
      coqc examples/rocq/sort_permutes.v *)

From Coq Require Import List Permutation.
Require Import merge_sort.

Lemma split_permutes {A} (zs : list A) :
  forall xs ys, split zs = (xs, ys) -> Permutation zs (xs ++ ys).
Proof.
  induction zs as [| z zs odds evens dealt IH] using split_induction;
    intros xs ys; autorewrite with unravel.
  - intros [= <- <-]. constructor.
  - rewrite dealt. intros [= <- <-]. rewrite (IH _ _ dealt). apply perm_skip, Permutation_app_comm.
Qed.

Lemma merge_permutes xs ys : Permutation (xs ++ ys) (merge xs ys).
Proof.
  induction xs, ys as [ys | x xs | x xs y ys first IH | x xs y ys second IH] using merge_induction;
    autorewrite with unravel.
  - reflexivity.
  - rewrite app_nil_r. reflexivity.
  - rewrite first. apply perm_skip, IH.
  - rewrite second, <- IH. symmetry. apply (Permutation_middle (x :: xs)).
Qed.

Theorem sort_permutes xs : Permutation xs (sort xs).
Proof.
  induction xs as [| x | x y rest odds evens dealt IHodds IHevens] using sort_induction;
    autorewrite with unravel.
  - reflexivity.
  - reflexivity.
  - (* Rewriting has opened [split] too, so the test is opened in the same way. *)
    pose proof (split_permutes _ _ _ dealt) as halves.
    autorewrite with unravel in dealt. rewrite dealt, <- merge_permutes, <- IHodds, <- IHevens.
    exact halves.
Qed.

Print Assumptions sort_permutes.
