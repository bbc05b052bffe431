Module Lambdas.
  Definition with_lambdas : @extensional True :=
    fun _ A B => @FunctionalExtensionality.functional_extensionality A B.
End Lambdas.
Import Lambdas.
