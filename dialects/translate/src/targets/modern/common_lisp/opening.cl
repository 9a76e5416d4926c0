(in-package #:program)

;; With these settings SBCL reports every error, and a tail call takes no stack.
(declaim (optimize (safety 3) (debug 1)))
#+sbcl (setf sb-ext:*muffled-warnings* 'warning)
