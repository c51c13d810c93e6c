<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>subject</groupId>
  <artifactId>@name@</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>@encoding@</project.build.sourceEncoding>
    <maven.compiler.release>8</maven.compiler.release>
    <argLine>@jvm@</argLine>
  </properties>

  <dependencies>@dependencies@
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.13.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.2</version>
        <configuration>
          <includes>
            <include>**/*Test.java</include>
          </includes>
          <excludes>@excludes@
          </excludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
