package org.fitdnn.datasets.internal.tasks;

import java.util.List;
import java.util.Map;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;

/**
 * One of the paper's image sets.
 *
 * @param name its task
 * @param description what it is, and who made it
 * @param schema its images and classes
 * @param site where its makers, or for MNIST a long-standing mirror, publish it
 * @param checksums the MD5 of each file. For IDX it is that of the unpacked content, since mirrors pack it differently
 */
public record PublishedSet(String name, String description, Schema schema, String site, Map<String, String> checksums) {
    private static final String DIGITS = "0,1,2,3,4,5,6,7,8,9";
    private static final ImageShape GREY = new ImageShape(28, 28, 1);
    private static final ImageShape COLOUR = new ImageShape(32, 32, 3);
    private static final String TORONTO = "https://www.cs.toronto.edu/~kriz/";

    public static final PublishedSet FASHION_MNIST = new PublishedSet(
            "fashion-mnist",
            "70,000 pictures of clothes (Xiao, Rasul and Vollgraf)",
            images(GREY, "T-shirt/top,Trouser,Pullover,Dress,Coat,Sandal,Shirt,Sneaker,Bag,Ankle boot"),
            "http://fashion-mnist.s3-website.eu-central-1.amazonaws.com/",
            idx(
                    "f4a8712d7a061bf5bd6d2ca38dc4d50a",
                    "9018921c3c673c538a1fc5bad174d6f9",
                    "8181f5470baa50b63fa0f6fddb340f0a",
                    "15d484375f8d13e6eb1aabb0c3f46965"));

    public static final List<PublishedSet> ALL = List.of(
            FASHION_MNIST,
            new PublishedSet(
                    "mnist",
                    "70,000 handwritten digits (LeCun, Cortes and Burges)",
                    images(GREY, DIGITS),
                    "https://ossci-datasets.s3.amazonaws.com/mnist/",
                    idx(
                            "6bbc9ace898e44ae57da46a324031adb",
                            "a25bea736e30d166cdddb491f175f624",
                            "2646ac647ad5339dbf082846283269ea",
                            "27ae3e4e09519cfbb04c329615203637")),
            new PublishedSet(
                    "cifar10",
                    "60,000 colour pictures in 10 classes (Krizhevsky)",
                    images(COLOUR, "airplane,automobile,bird,cat,deer,dog,frog,horse,ship,truck"),
                    TORONTO,
                    Map.of("cifar-10-binary.tar.gz", "c32a1d4ab5d03f1284b67883e8d87530")),
            new PublishedSet(
                    "cifar100-coarse",
                    "CIFAR-100 in its 20 superclasses (Krizhevsky)",
                    images(
                            COLOUR,
                            "aquatic_mammals,fish,flowers,food_containers,fruit_and_vegetables,household_electrical_devices,household_furniture,insects,large_carnivores,"
                                    + "large_man-made_outdoor_things,large_natural_outdoor_scenes,large_omnivores_and_herbivores,medium_mammals,non-insect_invertebrates,people,reptiles,small_mammals,trees,vehicles_1,vehicles_2"),
                    TORONTO,
                    Map.of("cifar-100-binary.tar.gz", "03b5dce01913d631647c71ecec9e9cb8")),
            new PublishedSet(
                    "svhn",
                    "cropped digits of house numbers (Netzer et al.)",
                    images(COLOUR, DIGITS),
                    "http://ufldl.stanford.edu/housenumbers/",
                    Map.of(
                            "train_32x32.mat",
                            "e26dedcc434d2e4c54c9b2d4a06d8373",
                            "test_32x32.mat",
                            "eb5a983be6a315427106f1b164d9cef3")));

    private static Schema images(ImageShape shape, String classes) {
        return Schema.classification(shape.size(), List.of(classes.split(","))).withImage(shape);
    }

    private static Map<String, String> idx(
            String trainImages, String trainLabels, String testImages, String testLabels) {
        return Map.of(
                "train-images-idx3-ubyte.gz",
                trainImages,
                "train-labels-idx1-ubyte.gz",
                trainLabels,
                "t10k-images-idx3-ubyte.gz",
                testImages,
                "t10k-labels-idx1-ubyte.gz",
                testLabels);
    }
}
