;;; emacs.el --- Runs in Emacs, after the shipped set-up  -*- lexical-binding: t; -*-

(defun await (what condition)
  "Wait until CONDITION holds, or fail for want of WHAT."
  (let ((deadline (+ (float-time) 30)))
    (while (not (funcall condition))
      (when (> (float-time) deadline) (error "No %s" what))
      (accept-process-output nil 0.05))))

(find-file "examples/statements.grammar")
;; There is no command loop in batch mode, and Eglot connects after the first command.
(run-hooks 'post-command-hook)
(await "connection" #'eglot-current-server)

(await "diagnostic"
       (lambda ()
         (flymake-start)
         (seq-some (lambda (diagnostic) (string-match-p "can also follow" (flymake-diagnostic-text diagnostic)))
                   (flymake-diagnostics))))

(goto-char (point-min))
(forward-line 2)
(let ((hover ""))
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover (or text ""))))
  (await "hover" (lambda () (string-match-p "FOLLOW.*else" hover)))
  (when (string-match-p "file://" hover) (error "The hover shows link targets")))

(eglot-find-implementation)
;; Emacs lists even a single place, and the user then visits it.
(with-current-buffer "*xref*" (next-error-no-select) (xref-goto-xref))
(set-buffer (window-buffer))
(await "jump to the contributor" (lambda () (and (= (line-number-at-pos) 2) (= (current-column) 26))))

(eglot-shutdown (eglot-current-server))
(princ "Emacs: diagnostic, hover and jump work\n")
