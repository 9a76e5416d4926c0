;;if spellings
;; Each of these atoms is followed by its text when it is alone, and in a list.
(defparameter *spellings*
  '({spellings}))

(defun float-text (x)
  (let* ((text (prin1-to-string x))
         (point (search ".0e" text)))
    (cond ((or (zerop x) (and (<= 1d-4 (abs x)) (< (abs x) 1d16))) (format nil "~f" x))
          (point (remove-if (constantly t) text :start point :end (+ point 2)))
          (t text))))

;;if floats
(defun number-text (x)
  (if (floatp x) (float-text x) (format nil "~d" x)))

;;if spellings floats
(defun atom-text (x)
  (cond ((assoc x *spellings*) (third (assoc x *spellings*)))
        ((symbolp x) (symbol-name x))
        ((numberp x) (number-text x))
        (t "<function>")))

;;if spellings
(defun atom-text (x)
  (cond ((assoc x *spellings*) (third (assoc x *spellings*)))
        ((typep x '(or symbol number)) (format nil "~d" x))
        (t "<function>")))

;;if floats
(defun atom-text (x)
  (cond ((symbolp x) (symbol-name x))
        ((numberp x) (number-text x))
        (t "<function>")))

(defun atom-text (x)
  (if (typep x '(or symbol number)) (princ-to-string x) "<function>"))

;;if linear
(defun write-value (x)
  (cond ((not (stringp x)) (princ "<function>"))
        ((and (string/= x "")
              (every (lambda (c) (or (find c "0123456789") (and (upper-case-p c) (char/= c #\Λ)))) x))
         (princ x))
        (t (princ "\"")
           (loop for c across x
                 do (if (char= c #\Newline) (princ "\\n") (format t "~:[~;\\~]~c" (find c "\"\\") c)))
           (princ "\""))))

;;if binary
(defun write-value (x)
  (cond ((consp x) (princ "(") (write-value (first x)) (princ "{separator}") (write-value (rest x)) (princ ")"))
        (t (princ (atom-text x)))))

;;if memo8 commas
;; In a list of several elements the null expression is an empty slot.
(defun write-value (x)
  (cond ((listp x)
         (princ "(")
         (loop for (element . others) on x
               do (when (or element (null (rest x))) (write-value element))
                  (when others (princ ",")))
         (princ ")"))
        (t (princ (atom-text x)))))

;;if memo8
(defun write-value (x)
  (cond ((listp x)
         (princ "(")
         (loop for (element . others) on x
               do (write-value element)
                  (when others (princ " ")))
         (princ ")"))
        (t (princ (atom-text x)))))

(defun write-value (x)
  (cond ((consp x)
         (princ "(")
         (loop for (element . others) on x
               do (write-value element)
                  (cond ((consp others) (princ "{separator}"))
                        (others (princ " . ") (write-value others))))
         (princ ")"))
        (t (princ (atom-text x)))))

;;if spellings
(defun print-line (x)
  (if (assoc x *spellings*) (princ (second (assoc x *spellings*))) (write-value x))
  (terpri)
  x)

(defun print-line (x)
  (write-value x)
  (terpri)
  x)

(defun word-value (word)
  (let ((number (and (every (lambda (c) (find c "0123456789+-.E")) word)
                     (digit-char-p (char word (1- (length word))))
                     (not (eql (position #\. (string-left-trim "+-" word)) 0))
                     (read-from-string word))))
    (if (numberp number) number (intern word '#:program))))

;; The next sign or atom of the input. An atom that is written without bars is given as a string.
(defun read-token ()
  (let ((c (progn (peek-char t) (read-char))))
    (cond ((find c "(),'") c)
          ((find c "·∙") #\.)
          ((char= c #\;) (read-line) (read-token))
          ((char= c #\|)
           (unread-char c)
           (let* ((atom (let ((*package* (find-package '#:program))) (read-preserving-whitespace)))
                  (text (format nil "|~a|" atom)))
             (when (notevery #'upper-case-p (symbol-name atom))
               (push (list atom text text) *spellings*))
             atom))
          (t (loop collect (char-upcase c) into word
                   until (find (peek-char nil nil nil #\Space) (format nil "(),;·∙ ~%~c~c" #\Tab #\Return))
                   do (setq c (read-char))
                   finally (return (if (equal word '(#\.)) #\. (coerce word 'string))))))))

;; If an expression has a comma, its atoms may have blanks.
(defun read-value ()
  (let* ((tokens (loop with depth = 0
                       for token = (read-token)
                       do (incf depth (case token (#\( 1) (#\) -1) (t 0)))
                       collect token
                       until (and (<= depth 0) (not (eql token #\')))))
         (has-commas (member #\, tokens)))
    (labels ((element ()
               (let ((token (pop tokens)))
                 (loop while (and has-commas (stringp token) (stringp (first tokens)))
                       do (setq token (format nil "~a ~a" token (pop tokens))))
                 (cond ((stringp token) (word-value token))
                       ((eql token #\') (list 'quote (element)))
                       ((eql token #\() (elements))
                       (t (the symbol token)))))
             (elements ()
               (case (first tokens)
                 (#\) (pop tokens) nil)
                 (#\, (pop tokens) (elements))
                 (#\. (pop tokens) (prog1 (element) (or (eql (pop tokens) #\)) (undefined))))
                 (t (cons (element) (elements))))))
      (element))))

;; Runs an item, and says whether it was defined. A thread of its own gives it room for deep recursion.
(defun run-item (item)
  (flet ((run ()
           (handler-case (progn (funcall item) t)
             (error () nil)
             (storage-condition () (finish-output) #+sbcl (sb-ext:exit :code 3 :abort t)))))
    #-sb-thread (run)
    #+sb-thread (setf (sb-alien:extern-alien "thread_control_stack_size" sb-alien:unsigned) (expt 2 30))
    #+sb-thread (sb-thread:join-thread (sb-thread:make-thread #'run))))

(defmacro attempt (form)
  `(run-item (lambda () ,form)))

(defmacro define-value (name form)
  `(progn (defvar ,name) (attempt (setq ,name ,form))))

;; Printing a list that is part of itself would never end, so the run stops there.
(defun without-circles (x &optional (around (make-hash-table)))
  (when (consp x)
    (when (shiftf (gethash x around) t) (error 'storage-condition))
    (without-circles (first x) around)
    (without-circles (rest x) around)
    (remhash x around))
  x)

;;if circles
(defmacro show (form)
  `(or (attempt (print-line (without-circles ,form))) (write-line "undefined")))

(defmacro show (form)
  `(or (attempt (print-line ,form)) (write-line "undefined")))

;;if floats
(defmacro check (left &rest others)
  `(show (let ((value ,left))
           (truth-value (and ,@(loop for other in others collect `(equalp value ,other)))))))

(defmacro check (left &rest others)
  `(show (let ((value ,left))
           (truth-value (and ,@(loop for other in others collect `(equal value ,other)))))))

(defmacro check-undefined (form)
  `(print-line (truth-value (not (attempt (list ,form))))))
