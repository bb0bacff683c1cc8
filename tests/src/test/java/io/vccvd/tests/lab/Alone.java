package io.vccvd.tests.lab;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/** A test that runs with no other beside it, even if its class is marked {@link SideBySide}. */
@Tag("alone")
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface Alone {
    /** Why it needs the machine to itself. */
    String value();
}
