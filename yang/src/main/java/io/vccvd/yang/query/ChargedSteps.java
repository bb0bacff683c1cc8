package io.vccvd.yang.query;

import java.util.Iterator;
import java.util.Set;
import org.jaxen.ContextSupport;
import org.jaxen.JaxenException;
import org.jaxen.UnsupportedAxisException;
import org.jaxen.expr.DefaultXPathFactory;
import org.jaxen.expr.iter.IterableAxis;
import org.jaxen.saxpath.Axis;

/** Builds location steps that pay for every node that they visit. */
final class ChargedSteps extends DefaultXPathFactory {
    /** The navigator charges for these. It cannot for the others, which Jaxen also walks to sort its results. */
    private static final Set<Integer> CHARGED =
            Set.of(Axis.CHILD, Axis.PARENT, Axis.DESCENDANT, Axis.DESCENDANT_OR_SELF);

    @Override
    protected IterableAxis getIterableAxis(int axis) throws JaxenException {
        IterableAxis plain = super.getIterableAxis(axis);
        return CHARGED.contains(axis) ? plain : new ChargedAxis(plain);
    }

    private static final class ChargedAxis extends IterableAxis {
        private final IterableAxis plain;

        ChargedAxis(IterableAxis plain) {
            super(plain.value());
            this.plain = plain;
        }

        @Override
        public Iterator<Object> iterator(Object start, ContextSupport support) throws UnsupportedAxisException {
            Iterator<?> nodes = plain.iterator(start, support);
            TreeNavigator navigator = (TreeNavigator) support.getNavigator();
            return new Iterator<>() {
                @Override
                public boolean hasNext() {
                    return nodes.hasNext();
                }

                @Override
                public Object next() {
                    navigator.spend(1);
                    return nodes.next();
                }
            };
        }
    }
}
