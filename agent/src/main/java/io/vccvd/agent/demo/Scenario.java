package io.vccvd.agent.demo;

import io.vccvd.yang.data.DataException;
import java.io.IOException;

/** A guided demonstration. */
public interface Scenario {
    /** Goes through the steps. It throws if one does not turn out as it should. */
    void run() throws IOException, DataException, InterruptedException;

    /** Prints commands to try, and waits to be interrupted. */
    void stayUp() throws IOException;
}
