;;; grammar-mode.el --- Edit .grammar files with grammar-lsp  -*- lexical-binding: t; -*-

;;; Commentary:

;; Load this file from your init file.  It needs Eglot, and grammar-lsp on PATH.

;;; Code:

(require 'eglot)

(define-derived-mode grammar-mode prog-mode "Grammar"
  "Major mode for context-free grammars."
  (setq-local comment-start "// "))

(add-to-list 'auto-mode-alist '("\\.grammar\\'" . grammar-mode))
(add-to-list 'eglot-server-programs '(grammar-mode "grammar-lsp"))
(add-hook 'grammar-mode-hook #'eglot-ensure)

(provide 'grammar-mode)

;;; grammar-mode.el ends here
