package io.vccvd.agent.log;

/** Takes lines out of the process. */
interface Sink {
    /** It may block. Says whether the line was taken. */
    boolean write(Line line);
}
