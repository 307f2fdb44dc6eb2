package io.streamsbeam.context.local.internal.monitor;

import java.util.Map;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.ImmutableDescriptor;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.ReflectionException;

/** An MBean of read-only attributes, which may become more while it is registered. */
final class AttributeBean implements DynamicMBean {
  private final String description;
  private volatile Map<String, Object> attributes;

  AttributeBean(String description, Map<String, Object> attributes) {
    this.description = description;
    this.attributes = attributes;
  }

  void update(Map<String, Object> latest) {
    attributes = latest;
  }

  @Override
  public Object getAttribute(String name) throws AttributeNotFoundException {
    Object value = attributes.get(name);
    if (value == null) {
      throw new AttributeNotFoundException(name);
    }
    return value;
  }

  @Override
  public AttributeList getAttributes(String[] names) {
    Map<String, Object> snapshot = attributes;
    AttributeList found = new AttributeList();
    for (String name : names) {
      if (snapshot.containsKey(name)) {
        found.add(new Attribute(name, snapshot.get(name)));
      }
    }
    return found;
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    MBeanAttributeInfo[] infos =
        attributes.entrySet().stream()
            .map(attribute -> describe(attribute.getKey(), attribute.getValue()))
            .toArray(MBeanAttributeInfo[]::new);
    return new MBeanInfo(
        getClass().getName(),
        description,
        infos,
        null,
        null,
        null,
        new ImmutableDescriptor("immutableInfo=false"));
  }

  private static MBeanAttributeInfo describe(String name, Object value) {
    return new MBeanAttributeInfo(
        name,
        value.getClass().getName(),
        name,
        /* isReadable= */ true,
        /* isWritable= */ false,
        /* isIs= */ false);
  }

  @Override
  public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
    throw new AttributeNotFoundException(attribute.getName() + " is read-only");
  }

  @Override
  public AttributeList setAttributes(AttributeList unchanged) {
    return new AttributeList();
  }

  @Override
  public Object invoke(String operation, Object[] arguments, String[] signature)
      throws ReflectionException {
    throw new ReflectionException(new NoSuchMethodException(operation));
  }
}
