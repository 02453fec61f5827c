// Undo and Redo, over all the scenes of the menu.
import { computed, signal } from "@preact/signals-core";
import type { Course, Work, Works } from "./course.js";
import { isSame } from "./edits.js";

const MOST_STEPS = 100;

/** Looking round, and letting time run, is nothing to undo. */
function isAlike(a: Work, b?: Work): boolean {
  return (
    a === b ||
    (a.observed === b?.observed &&
      a.first === b.first &&
      a.state.view.frequencyMHz === b.state.view.frequencyMHz &&
      a.state.view.aimDeg === b.state.view.aimDeg &&
      isSame(a.state.scene, b.state.scene))
  );
}

const differ = (a: Works, b: Works): boolean =>
  a.byName.size !== b.byName.size || [...a.byName].some(([name, work]) => !isAlike(work, b.byName.get(name)));

export class History {
  private readonly past = signal<Works[]>([]);
  private readonly future = signal<Works[]>([]);
  readonly canUndo = computed(() => this.past.value.length > 0);
  readonly canRedo = computed(() => this.future.value.length > 0);
  private isMarked = true;
  private isTravelling = false;

  constructor(private readonly course: Course) {
    let before = course.works.peek();
    course.works.subscribe((now) => {
      const then = before;
      before = now;
      if (this.isTravelling || !this.isMarked || !differ(then, now)) return;
      this.isMarked = false;
      this.past.value = [...this.past.peek(), then].slice(-MOST_STEPS);
      this.future.value = [];
    });
  }

  /** The next change begins a step, and those until the next mark belong to it, as all of one drag does. */
  mark(): void {
    this.isMarked = true;
  }

  undo(): void {
    this.travel(this.past, this.future);
  }

  redo(): void {
    this.travel(this.future, this.past);
  }

  private travel(from: History["past"], to: History["past"]): void {
    const now = this.course.works.peek();
    // A change that was refused has undone itself.
    const index = from.peek().findLastIndex((works) => differ(works, now));
    const goal = from.peek()[index];
    from.value = from.peek().slice(0, Math.max(0, index));
    if (index < 0) return;
    to.value = [...to.peek(), now];
    this.isTravelling = true;
    this.course.restore(goal);
    this.isTravelling = false;
    this.mark();
  }
}
