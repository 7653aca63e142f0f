import { select, type Selection } from 'd3-selection'
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom'
import type { Box } from '../../../lib/tinybird/project/lineage-layout.ts'

const READABLE_SCALE = 0.9
const MAX_SCALE = 2.5

type Size = Pick<Box, 'width' | 'height'>

const scaleToFit = (size: Size, room: Size) =>
  Math.min(1, (0.98 * room.width) / size.width, (0.98 * room.height) / size.height)

/** Along one axis, the centre nearest to `wanted` that wastes no room beyond the graph's edge. */
function centreNear(wanted: number, length: number, inSight: number): number {
  if (length <= inSight) return length / 2
  return Math.min(Math.max(wanted, inSight / 2), length - inSight / 2)
}

/** Which part of the graph is in sight. */
export class Camera {
  transform = $state.raw(zoomIdentity)
  /** Until the user moves the graph, this places it again as the pane changes size. */
  #place?: () => void
  #size = { width: 1, height: 1 }
  #viewport?: Selection<HTMLElement, unknown, null, undefined>
  #zoom = zoom<HTMLElement, unknown>()
    .clickDistance(4)
    .on('zoom', ({ transform }: D3ZoomEvent<HTMLElement, unknown>) => {
      this.transform = transform
      this.#place = undefined
    })

  attach = (element: HTMLElement) => {
    this.#viewport = select(element).call(this.#zoom)
    const observer = new ResizeObserver(() => this.#place?.())
    observer.observe(element)
    return () => observer.disconnect()
  }

  /** Shows all of the graph if it is readable that way, and otherwise the part around `focus`. */
  open(size: Size, focus?: Box) {
    this.#size = size
    this.#keepPlaced((room) => {
      const scale = Math.max(scaleToFit(size, room), READABLE_SCALE)
      const x = centreNear(focus?.x ?? 0, size.width, room.width / scale)
      const y = centreNear(focus?.y ?? 0, size.height, room.height / scale)
      this.#centre(x, y, scale)
    })
  }

  fit() {
    const size = this.#size
    this.#keepPlaced((room) => this.#centre(size.width / 2, size.height / 2, scaleToFit(size, room)))
  }

  #keepPlaced(placeIn: (room: Size) => void) {
    const place = () => {
      const { clientWidth: width = 0, clientHeight: height = 0 } = this.#viewport?.node() ?? {}
      if (height > 0) {
        this.#zoom.scaleExtent([scaleToFit(this.#size, { width, height }) / 2, MAX_SCALE])
        placeIn({ width, height })
      }
      this.#place = place
    }
    place()
  }

  zoomBy(factor: number) {
    if (this.#viewport) this.#zoom.scaleBy(this.#viewport, factor)
  }

  /** By pixels of the screen. */
  panBy(x: number, y: number) {
    if (this.#viewport) this.#zoom.translateBy(this.#viewport, -x / this.transform.k, -y / this.transform.k)
  }

  /** Moves only if the box is out of sight or too small to read. */
  show({ x, y, width, height }: Box) {
    const { clientWidth = 0, clientHeight = 0 } = this.#viewport?.node() ?? {}
    const [left, top] = this.transform.apply([x - width / 2, y - height / 2])
    const [right, bottom] = this.transform.apply([x + width / 2, y + height / 2])
    const isInSight = left >= 0 && top >= 0 && right <= clientWidth && bottom <= clientHeight
    if (!isInSight || this.transform.k < READABLE_SCALE) this.#centre(x, y, Math.max(this.transform.k, 1))
  }

  #centre(x: number, y: number, scale: number) {
    if (!this.#viewport) return
    this.#zoom.scaleTo(this.#viewport, scale)
    this.#zoom.translateTo(this.#viewport, x, y)
  }
}
