<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.fitdnn</groupId>
    <artifactId>fitdnn-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>fitdnn-neurons</artifactId>
  <description>Nonlinearities, device models, the analogue neuron and its impairments.</description>

  <dependencies>
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-kernels</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
    </dependency>
    <!-- Unlike Jackson, it knows the line of each key. This jar holds its own ANTLR, which cannot clash with Spark's. -->
    <dependency>
      <groupId>org.tomlj</groupId>
      <artifactId>tomlj</artifactId>
      <version>1.1.1</version>
      <classifier>all</classifier>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
