package io.vccvd.dataplane.forward;

import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Lets one thread write without ever waiting. A reader copies the data, and does so again if a write came between. */
final class SequenceLock {
    /** Odd while a write is under way. */
    private volatile long version;

    void beginWrite() {
        long before = version;
        version = before + 1;
        VarHandle.storeStoreFence();
    }

    void endWrite() {
        long during = version;
        version = during + 1;
    }

    /** A copy that no write overlapped. {@code copier} may see half a write, so it must do nothing but copy. */
    <T> T read(Supplier<T> copier) {
        while (true) {
            long before = version;
            T copy = copier.get();
            VarHandle.loadLoadFence();
            if (before % 2 == 0 && version == before) {
                return copy;
            }
            // Spinning could keep the writer from the core that it needs to finish.
            LockSupport.parkNanos(1);
        }
    }

    boolean wasEverWritten() {
        return version != 0;
    }
}
