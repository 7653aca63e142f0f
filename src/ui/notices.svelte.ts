export interface Notice {
  message: string
  action?: { label: string; run: () => void }
}

class Notices {
  all = $state.raw<Notice[]>([])
  /** For screen readers: the latest answer. */
  announcement = $state('')

  /** Replaces a notice with the same words, or the same offer. */
  show(message: string, action?: Notice['action']) {
    const others = this.all.filter(
      (notice) => notice.message !== message && (!action || notice.action?.label !== action.label),
    )
    const notice = { message, action }
    this.all = [...others, notice].slice(-3)
    return notice
  }

  flash(message: string) {
    const notice = this.show(message)
    setTimeout(() => this.dismiss(notice), 2500)
  }

  /** Offers, for a short while, to take back something that replaced the user's input. */
  offerUndo(message: string, run: () => void) {
    const notice = this.show(message, { label: 'Undo', run })
    setTimeout(() => this.dismiss(notice), 12_000)
  }

  dismiss(notice: Notice) {
    this.all = this.all.filter((other) => other !== notice)
  }
}

export const notices = new Notices()

export const messageOf = (cause: unknown) => (cause instanceof Error ? cause.message : String(cause))
