package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.disk.Row;
import org.jspecify.annotations.Nullable;

/**
 * A collection, whose elements move to rows of their own if it is large when its scope is written.
 * {@link #save} writes only those that are on the heap, and each row has that same form.
 */
abstract class PagedCell extends Cell {
  /** Null unless some elements are in rows. */
  @Nullable Pages pages;

  abstract int sizeOnHeap();

  abstract void clearHeap();

  /** Adds the elements that are on the heap to the rows. */
  abstract void copyTo(Pages rows);

  boolean canPage() {
    return true;
  }

  @Override
  final @Nullable Pages pages() {
    return pages;
  }

  public final void clear() {
    clearHeap();
    if (pages != null) {
      pages.all().forEach(pages::delete);
      pages = null;
    }
  }

  final void pageOut(DiskStore disk) {
    pages = pages == null ? disk.newPages() : pages;
    copyTo(pages);
    clearHeap();
  }

  /** Deletes a row of one element. */
  final void delete(Pages rows, Row row) {
    rows.delete(row);
    if (--rows.count == 0) {
      pages = null;
    }
  }

  @Override
  final long size() {
    return sizeOnHeap() + (pages == null ? 0 : pages.count);
  }

  @Override
  boolean holdsNothing() {
    return pages == null && sizeOnHeap() == 0;
  }
}
