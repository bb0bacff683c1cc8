package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.wire.LabelEntry;
import org.jspecify.annotations.Nullable;

/** Entries by their label. Indexing makes a miss as cheap as a hit, which matters since transport labels always miss. */
final class LabelMap {
    private static final int PAGE_BITS = 8;
    private static final int PAGE_SIZE = 1 << PAGE_BITS;

    /** A page is made when one of its labels is first used. */
    private final @Nullable Entry[] @Nullable [] pages = new Entry[(LabelEntry.MAX_LABEL >> PAGE_BITS) + 1][];

    private int lspLabels;
    private int flowLabelled;

    boolean hasLspLabels() {
        return lspLabels > 0;
    }

    boolean hasFlowLabels() {
        return flowLabelled > 0;
    }

    @Nullable
    Entry get(int label) {
        @Nullable Entry[] page = pages[label >> PAGE_BITS];
        return page == null ? null : page[label & (PAGE_SIZE - 1)];
    }

    void set(int label, @Nullable Entry entry) {
        @Nullable Entry[] page = pages[label >> PAGE_BITS];
        if (page == null) {
            page = new Entry[PAGE_SIZE];
            pages[label >> PAGE_BITS] = page;
        }
        int slot = label & (PAGE_SIZE - 1);
        lspLabels += (entry instanceof Entry.LspLabel ? 1 : 0) - (page[slot] instanceof Entry.LspLabel ? 1 : 0);
        flowLabelled += (expectsFlowLabel(entry) ? 1 : 0) - (expectsFlowLabel(page[slot]) ? 1 : 0);
        page[slot] = entry;
    }

    private static boolean expectsFlowLabel(@Nullable Entry entry) {
        return entry instanceof Entry.PseudowireLabel pseudowire
                && (pseudowire.flowLabel() == FlowLabelRule.PRESENT
                        || pseudowire.flowLabel() == FlowLabelRule.PRESENT_IN_FRAMES);
    }
}
