package io.vccvd.agent.log;

import io.vccvd.agent.service.UnixDatagrams;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.StringLayout;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;

/** Sends each line to a Unix datagram socket, such as the journal's. None of Log4j's own appenders can. */
final class DatagramAppender extends AbstractAppender {
    private final StringLayout layout;
    private final UnixDatagrams socket;
    private final Runnable whenFailing;
    private boolean failing;

    /** The last argument is run at the first failure in each run of them. */
    DatagramAppender(String name, StringLayout layout, UnixDatagrams socket, Runnable whenFailing) {
        super(name, null, layout, true, Property.EMPTY_ARRAY);
        this.layout = layout;
        this.socket = socket;
        this.whenFailing = whenFailing;
    }

    @Override
    public synchronized void append(LogEvent line) {
        boolean wasFailing = failing;
        failing = !socket.send(layout.toSerializable(line));
        if (failing) {
            error("the socket did not take a line");
            if (!wasFailing) {
                whenFailing.run();
            }
        }
    }
}
