import "./load-ethers";
import "./register";
import "./tasks/hooks";
import "./tasks/mocks";
import "./tasks/inspect";
import "./tasks/local";
